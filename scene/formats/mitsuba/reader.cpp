#include "scene/formats/mitsuba/reader.h"

#include <algorithm>

#include "core/io/text.h"
#include "scene/formats/mitsuba/legacy.h"
#include "scene/formats/mitsuba/values.h"

namespace scrim {
namespace {

constexpr int max_include_depth = 15;
constexpr int max_includes = 50'000;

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

class MitsubaReader {
public:
    MitsubaReader(const std::string& path, const LoadOptions& options)
        : path_(path), options_(options), variables_(options.definitions) {
        if (options.frame) variables_.set_default("frame", std::to_string(*options.frame));
        search_path_.append(folder_of(path));
        for (const std::string& folder : options.search_folders) search_path_.append(folder);
        search_path_.append("");
    }

    SceneDescription read() && {
        search_path_.add_stamps({FileStamp::of(path_)}, {});
        XmlNode root = XmlNode::parse_file(path_);
        if (root.tag != "scene")
            root.fail("cannot be the outermost element; a scene starts with <scene>");
        scene_.edit(SceneDescription::root).where = root.where;
        const bool is_legacy = has_legacy_version(root);
        read_children(root, SceneDescription::root, {is_legacy, 0});
        if (is_legacy) upgrade_legacy_node(scene_, SceneDescription::root, diagnostics_);
        scene_.set_search_folders(search_path_.folders());
        scene_.set_source(
            {path_, options_, search_path_.stamps(), variables_.used(), diagnostics_.entries()});
        return std::move(scene_);
    }

private:
    /// What depends on the file that a node is in.
    struct Source {
        bool is_legacy;
        int include_depth;
    };

    void read_children(XmlNode& node, NodeId owner, const Source& source) {
        for (XmlNode& child : node.children) {
            try {
                child.expand(variables_);
                read_child(child, owner, source);
            } catch (const InputError& error) {
                diagnostics_.add(error);
                scene_.edit(owner).is_broken = true;
            }
        }
    }

    void read_child(XmlNode& node, NodeId owner, const Source& source) {
        if (is_object(node)) {
            read_object(node, owner, source);
            return node.warn_about_unread(diagnostics_);
        }
        if (node.tag == "ref") {
            add(owner, {node.find("name").value_or(""), Reference{node.require("id")}, node.where});
        } else if (node.tag == "include") {
            read_include(node, owner, source);
        } else if (node.tag == "default") {
            if (node.require("name").empty()) node.fail("needs a name that is not empty");
            variables_.set_default(node.require("name"), node.require("value"));
        } else if (node.tag == "path") {
            SearchPath beside_file;
            beside_file.append(folder_of(node.where.file));
            beside_file.append(folder_of(path_));
            search_path_.prepend(beside_file.find(node.require("value"), node.where));
        } else if (node.tag == "alias") {
            const std::optional<NodeId> target = scene_.find(node.require("id"));
            if (!target)
                node.fail("names " + in_quotes(node.require("id")) +
                          ", which no earlier object has as its id");
            register_id(node.require("as"), *target, node);
        } else if (!read_plain_value(node, owner, source)) {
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

    void read_object(XmlNode& node, NodeId owner, const Source& source) {
        const std::string id = node.find("id").value_or("");
        const NodeId object = scene_.insert({node.tag, node.require("type"), id, node.where});
        if (!id.empty()) register_id(id, object, node);
        add(owner, {node.find("name").value_or(""), object, node.where});
        read_children(node, object, source);
        if (source.is_legacy) upgrade_legacy_node(scene_, object, diagnostics_);
    }

    void add(NodeId owner, Property property) {
        scene_.edit(owner).properties.push_back(std::move(property));
    }

    bool read_plain_value(XmlNode& node, NodeId owner, const Source& source) {
        for (XmlNode& step : node.children) {
            step.expand(variables_);
            for (XmlNode& inner : step.children) inner.expand(variables_);
        }
        std::optional<Value> value = read_value(node, search_path_, source.is_legacy);
        if (!value) return false;
        if (node.tag == "animation")
            std::ranges::for_each(node.children, [&](XmlNode& key) { finish_steps(key); });
        if (node.tag == "transform" || node.tag == "animation") finish_steps(node);
        add(owner, {node.require("name"), std::move(*value), node.where, node.tag});
        return true;
    }

    void read_include(const XmlNode& node, NodeId owner, const Source& source) {
        const std::string name = node.require("filename");
        if (has_include_loop_)
            return;  // A file that includes itself many times would take for ever.
        if (source.include_depth == max_include_depth) {
            has_include_loop_ = true;
            node.fail("goes deeper than " + std::to_string(max_include_depth) +
                      " files; does one include itself?");
        }
        if (++includes_ > max_includes) {
            has_include_loop_ = true;
            node.fail("is one more than the " + std::to_string(max_includes) +
                      " that a scene may have");
        }
        const std::string path = search_path_.find(name, node.where);
        search_path_.append(folder_of(path));
        XmlNode root = XmlNode::parse_file(path);
        const bool is_scene = root.tag == "scene";
        const Source included{
            is_scene || root.find("version") ? has_legacy_version(root) : source.is_legacy,
            source.include_depth + 1};
        if (is_scene) return read_children(root, owner, included);
        root.expand(variables_);
        read_child(root, owner, included);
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
    SceneDescription scene_;
    SearchPath search_path_;
    Variables variables_;
    Diagnostics diagnostics_;
    bool has_include_loop_ = false;
    int includes_ = 0;
};

}  // namespace

SceneDescription read_mitsuba(const std::string& path, const LoadOptions& options) {
    return MitsubaReader(path, options).read();
}

}  // namespace scrim
