#include "scene/formats/mitsuba/document.h"

#include "core/io/text.h"
#include "scene/formats/mitsuba/values.h"

namespace scrim {
namespace {

constexpr int max_include_depth = 15;
constexpr int max_includes = 50'000;

bool is_object(const Node& node) {
    constexpr auto tags = std::to_array<std::string_view>(
        {"bsdf", "emitter", "film", "integrator", "medium", "phase", "rfilter", "sampler", "sensor",
         "shape", "subsurface", "texture", "volume"});
    return std::ranges::find(tags, node.tag) != tags.end() ||
           (node.tag == "spectrum" && node.find("type"));
}

bool has_legacy_version(const Node& root) {
    const std::string version = root.require("version");
    const std::vector<std::string_view> parts = split(version, ".");
    const std::optional<int64_t> major = parts.empty() ? std::nullopt : parse_integer(parts[0]);
    if (!major)
        root.fail("has the version " + in_quotes(version) +
                  R"(, where one like "3.0.0" should be)");
    return *major < 2;
}

class DocumentReader {
public:
    DocumentReader(Document& document, const Definitions& definitions, Diagnostics& diagnostics)
        : document_(document), variables_(definitions), diagnostics_(diagnostics) {}

    void read_scene(const std::string& path) {
        Node root = Node::parse_file(path);
        if (root.tag != "scene")
            root.fail("cannot be the outermost element; a scene starts with <scene>");
        Element& scene = document_.elements.emplace_back(
            Element{.tag = "scene", .type = "scene", .where = root.where});
        scene.is_legacy = has_legacy_version(root);
        read_children(root, scene, {scene.is_legacy, 0});
        document_.used_variables = variables_.used();
    }

private:
    /// What depends on the file that a node is in.
    struct Source {
        bool is_legacy;
        int include_depth;
    };

    void read_children(Node& node, Element& owner, const Source& source) {
        for (Node& child : node.children) {
            try {
                child.expand(variables_);
                read_child(child, owner, source);
            } catch (const InputError& error) {
                diagnostics_.add(error);
                owner.is_broken = true;
            }
        }
    }

    void read_child(Node& node, Element& owner, const Source& source) {
        if (is_object(node)) {
            read_object(node, owner, source);
            return node.warn_about_unread(diagnostics_);
        }
        if (node.tag == "ref") {
            owner.nested.push_back(
                {node.find("name").value_or(""), node.where, nullptr, node.require("id")});
        } else if (node.tag == "include") {
            read_include(node, owner, source);
        } else if (node.tag == "default") {
            if (node.require("name").empty()) node.fail("needs a name that is not empty");
            variables_.set_default(node.require("name"), node.require("value"));
        } else if (node.tag == "path") {
            SearchPath beside_file;
            beside_file.append(folder_of(node.where.file));
            beside_file.append(folder_of(document_.scene().where.file));
            document_.search_path.prepend(beside_file.find(node.require("value"), node.where));
        } else if (node.tag == "alias") {
            const auto target = document_.by_id.find(node.require("id"));
            if (target == document_.by_id.end())
                node.fail("names " + in_quotes(node.require("id")) +
                          ", which no earlier object has as its id");
            register_id(node.require("as"), *target->second, node);
        } else if (!read_plain_value(node, owner, source)) {
            return diagnostics_.warn(
                node.where, "<" + node.tag + "> is not a tag that Scrim knows, and is left out");
        }
        finish_leaf(node);
    }

    void finish_leaf(const Node& node) {
        if (!node.children.empty()) node.fail("cannot hold other tags; is its closing / missing?");
        node.warn_about_unread(diagnostics_);
    }

    void finish_steps(Node& node) {
        for (const Node& step : node.children) finish_leaf(step);
        node.children.clear();
    }

    void read_object(Node& node, Element& owner, const Source& source) {
        Element& element =
            document_.elements.emplace_back(Element{.tag = node.tag,
                                                    .type = node.require("type"),
                                                    .id = node.find("id").value_or(""),
                                                    .where = node.where,
                                                    .is_legacy = source.is_legacy});
        if (source.is_legacy && element.type == "bump")
            element.type = "bumpmap";  // Its name before 0.5.
        if (!element.id.empty()) register_id(element.id, element, node);
        owner.nested.push_back({node.find("name").value_or(""), node.where, &element});
        read_children(node, element, source);
    }

    bool read_plain_value(Node& node, Element& owner, const Source& source) {
        for (Node& step : node.children) {
            step.expand(variables_);
            for (Node& inner : step.children) inner.expand(variables_);
        }
        std::optional<Value> value = read_value(node, document_.search_path, source.is_legacy);
        if (!value) return false;
        if (node.tag == "animation")
            std::ranges::for_each(node.children, [&](Node& key) { finish_steps(key); });
        if (node.tag == "transform" || node.tag == "animation") finish_steps(node);
        owner.values.push_back({node.require("name"), node.tag, std::move(*value), node.where});
        return true;
    }

    void read_include(const Node& node, Element& owner, const Source& source) {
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
        const std::string path = document_.search_path.find(name, node.where);
        document_.search_path.append(folder_of(path));
        Node root = Node::parse_file(path);
        const bool is_scene = root.tag == "scene";
        const Source included{
            is_scene || root.find("version") ? has_legacy_version(root) : source.is_legacy,
            source.include_depth + 1};
        if (is_scene) return read_children(root, owner, included);
        root.expand(variables_);
        read_child(root, owner, included);
    }

    void register_id(const std::string& id, Element& element, const Node& node) {
        const auto [entry, is_new] = document_.by_id.emplace(id, &element);
        if (is_new) return;
        const Location& first = entry->second->where;
        node.fail("repeats the id " + in_quotes(id) + " from " + first.file + ":" +
                  std::to_string(first.line));
    }

    Document& document_;
    Variables variables_;
    Diagnostics& diagnostics_;
    bool has_include_loop_ = false;
    int includes_ = 0;
};

}  // namespace

Document read_document(const std::string& path, const Definitions& definitions,
                       const std::vector<std::string>& search_folders, Diagnostics& diagnostics) {
    Document document;
    document.search_path.append(folder_of(path));
    for (const std::string& folder : search_folders) document.search_path.append(folder);
    document.search_path.append("");
    DocumentReader(document, definitions, diagnostics).read_scene(path);
    return document;
}

void warn_about_unused(const Definitions& definitions, const std::set<std::string>& used,
                       const Location& where, Diagnostics& diagnostics) {
    if (diagnostics.has_errors()) return;
    for (const auto& [name, value] : definitions) {
        if (!used.contains(name))
            diagnostics.warn(
                where, "nothing uses -D " + name + suggestion(name, {used.begin(), used.end()}));
    }
}

}  // namespace scrim
