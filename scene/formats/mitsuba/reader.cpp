#include "scene/formats/mitsuba/reader.h"

#include <algorithm>

#include "core/io/text.h"
#include "scene/formats/mitsuba/legacy.h"
#include "scene/formats/mitsuba/values.h"
#include "scene/formats/mitsuba/xml_documents.h"

namespace scrim {
namespace {

bool is_object(const XmlNode& node) {
    constexpr auto tags = std::to_array<std::string_view>(
        {"bsdf", "emitter", "film", "integrator", "medium", "phase", "rfilter", "sampler", "sensor",
         "shape", "subsurface", "texture", "volume"});
    return std::ranges::find(tags, node.tag) != tags.end() ||
           (node.tag == "spectrum" && node.find("type"));
}

bool has_legacy_version(const XmlNode& root) {
    const std::string version = root.require("version");
    const std::vector<std::string_view> parts = split(version, ".");
    const std::optional<int64_t> major = parts.empty() ? std::nullopt : parse_integer(parts[0]);
    if (!major)
        root.fail("has the version " + in_quotes(version) +
                  R"(, where one like "3.0.0" should be)");
    return *major < 2;
}

/// Says whose value it is that `error` is about.
Diagnostic blamed_on(const std::string& parameter, const Node& owner, Diagnostic error) {
    error.text += ", for " + in_quotes(parameter) + " of " + owner.type +
                  (owner.id.empty() ? "" : " " + in_quotes(owner.id));
    error.node = owner.id;
    error.parameter = parameter;
    if (error.code == Code::other) error.code = Code::bad_value;
    return error;
}

class MitsubaReader {
public:
    MitsubaReader(const std::string& path, const LoadOptions& options)
        : path_(path), options_(options), documents_(path, options), files_(path, options) {}

    SceneDescription read() && {
        XmlNode root = documents_.take(path_);
        if (root.tag != "scene")
            root.fail("cannot be the outermost element; a scene starts with <scene>");
        scene_.edit(SceneDescription::root).where = root.where;
        const bool is_legacy = has_legacy_version(root);
        read_children(root, SceneDescription::root, is_legacy);
        if (is_legacy) upgrade_legacy_node(scene_, SceneDescription::root, diagnostics_);
        scene_.set_search_folders(files_.search_folders());
        scene_.set_source(
            {path_, options_, stamps(), files_.variables().used(), diagnostics_.entries()});
        return std::move(scene_);
    }

private:
    std::vector<FileStamp> stamps() const {
        std::vector<FileStamp> all = documents_.stamps();
        std::set<std::string> paths;
        for (const FileStamp& file : all) paths.insert(file.path);
        std::ranges::copy_if(files_.stamps(), std::back_inserter(all),
                             [&](const FileStamp& file) { return paths.insert(file.path).second; });
        return all;
    }

    void read_children(XmlNode& node, NodeId owner, bool is_legacy) {
        for (XmlNode& child : node.children) {
            try {
                child.expand(files_.variables());
                read_child(child, owner, is_legacy);
            } catch (const InputError& error) {
                const std::string name =
                    SceneFiles::follows(child) ? "" : child.find("name").value_or("");
                for (const Diagnostic& entry : error.diagnostics())
                    diagnostics_.add(name.empty() ? entry
                                                  : blamed_on(name, scene_.node(owner), entry));
                scene_.edit(owner).is_broken = true;
            }
        }
    }

    void read_child(XmlNode& node, NodeId owner, bool is_legacy) {
        if (is_object(node)) {
            read_object(node, owner, is_legacy);
            return node.warn_about_unread(diagnostics_);
        }
        if (node.tag == "ref") {
            add(owner, {node.find("name").value_or(""), Reference{node.require("id")}, node.where});
        } else if (SceneFiles::follows(node)) {
            files_.follow(node,
                          [&](const std::string& path) { read_included(path, owner, is_legacy); });
        } else if (node.tag == "alias") {
            const std::optional<NodeId> target = scene_.find(node.require("id"));
            if (!target)
                node.fail("names " + in_quotes(node.require("id")) +
                          ", which no earlier object has as its id");
            register_id(node.require("as"), *target, node);
        } else if (!read_plain_value(node, owner, is_legacy)) {
            return diagnostics_.warn(
                node.where, "<" + node.tag + "> is not a tag that Scrim knows, and is left out");
        }
        finish_leaf(node);
    }

    void finish_leaf(const XmlNode& node) {
        if (!node.children.empty()) node.fail("cannot hold other tags; is its closing / missing?");
        node.warn_about_unread(diagnostics_);
    }

    void finish_steps(XmlNode& node) {
        for (const XmlNode& step : node.children) finish_leaf(step);
        node.children.clear();
    }

    void read_object(XmlNode& node, NodeId owner, bool is_legacy) {
        const std::string id = node.find("id").value_or("");
        const NodeId object = scene_.insert({node.tag, node.require("type"), id, node.where});
        if (!id.empty()) register_id(id, object, node);
        add(owner, {node.find("name").value_or(""), object, node.where});
        read_children(node, object, is_legacy);
        if (is_legacy) upgrade_legacy_node(scene_, object, diagnostics_);
    }

    void add(NodeId owner, Property property) {
        scene_.edit(owner).properties.push_back(std::move(property));
    }

    bool read_plain_value(XmlNode& node, NodeId owner, bool is_legacy) {
        for (XmlNode& step : node.children) {
            step.expand(files_.variables());
            for (XmlNode& inner : step.children) inner.expand(files_.variables());
        }
        std::optional<Value> value = read_value(node, files_, is_legacy);
        if (!value) return false;
        if (node.tag == "animation")
            std::ranges::for_each(node.children, [&](XmlNode& key) { finish_steps(key); });
        if (node.tag == "transform" || node.tag == "animation") finish_steps(node);
        add(owner, {node.require("name"), std::move(*value), node.where, node.tag, "",
                    node.tag == "string" ? files_.folders_near(node, "value") : Folders()});
        return true;
    }

    void read_included(const std::string& path, NodeId owner, bool is_legacy) {
        XmlNode root = documents_.take(path);
        const bool is_scene = root.tag == "scene";
        if (is_scene || root.find("version")) is_legacy = has_legacy_version(root);
        if (is_scene) return read_children(root, owner, is_legacy);
        root.expand(files_.variables());
        read_child(root, owner, is_legacy);
    }

    void register_id(const std::string& id, NodeId object, const XmlNode& node) {
        if (const std::optional<NodeId> earlier = scene_.find(id)) {
            const Location& first = scene_.node(*earlier).where;
            node.fail("repeats the id " + in_quotes(id) + " from " + first.file + ":" +
                      std::to_string(first.line));
        }
        scene_.add_id(id, object);
    }

    const std::string& path_;
    const LoadOptions& options_;
    XmlDocuments documents_;
    SceneFiles files_;
    SceneDescription scene_;
    Diagnostics diagnostics_;
};

}  // namespace

SceneDescription read_mitsuba(const std::string& path, const LoadOptions& options) {
    return MitsubaReader(path, options).read();
}

}  // namespace scrim
