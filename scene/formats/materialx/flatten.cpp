#include <algorithm>
#include <deque>

#include "core/io/text.h"
#include "core/math/functions.h"
#include "scene/formats/materialx/document.h"

namespace scrim::materialx {
namespace {

using std::string;

constexpr size_t max_nodes = 10'000;
constexpr int max_graph_nesting = 50;

const string& name_of(const XmlNode& element) { return attribute_of(element, "name"); }
const string& type_of(const XmlNode& element) { return attribute_of(element, "type"); }

[[noreturn]] void refuse(const XmlNode& element, const string& problem,
                         Code code = Code::bad_reference) {
    throw InputError(element.where, element.tag + " " + in_quotes(name_of(element)) + " " + problem,
                     code);
}

/// Lengths become metres, and angles degrees.
float size_of_unit(const XmlNode& input) {
    static const std::map<string, float> sizes{
        {"", 1},           {"nanometer", 1e-9F},  {"micron", 1e-6F}, {"millimeter", 1e-3F},
        {"meter", 1},      {"centimeter", 1e-2F}, {"inch", 0.0254F}, {"kilometer", 1e3F},
        {"foot", 0.3048F}, {"mile", 1609.344F},   {"yard", 0.9144F}, {"radian", 180 / pi},
        {"degree", 1}};
    const auto found = sizes.find(attribute_of(input, "unit"));
    if (found == sizes.end())
        refuse(input, "has the unknown unit " + in_quotes(attribute_of(input, "unit")),
               Code::bad_value);
    return found->second;
}

Input::Value value_of(const XmlNode& input) {
    Input::Value value = parse_value(attribute_of(input, "value"), type_of(input), input.where);
    if (auto* numbers = std::get_if<Numbers>(&value)) {
        for (float& number : *numbers) number *= size_of_unit(input);
    }
    if (auto* text = std::get_if<string>(&value); text != nullptr && type_of(input) == "filename")
        text->insert(0, attribute_of(input, "fileprefix"));
    return value;
}

/// The node that a `defaultgeomprop` such as `UV0` or `Nworld` stands for.
ShaderNode geometry_node(const XmlNode& input, const string& property) {
    if (property == "UV0") return {"texcoord", property, "vector2", "", input.where};
    static const std::map<char, string> categories{{'P', "position"},
                                                   {'N', "normal"},
                                                   {'T', "tangent"},
                                                   {'B', "bitangent"},
                                                   {'V', "viewdirection"}};
    const string space = property.substr(1);
    if (!categories.contains(property[0]) || (space != "object" && space != "world"))
        refuse(input, "has the unknown defaultgeomprop " + in_quotes(property));
    const Input where{"space", "string", space, input.where};
    return {categories.at(property[0]), property, "vector3", "", input.where, {where}};
}

/// The inputs and outputs of node graphs become `dot` nodes. So no link needs another to be
/// followed first, and nothing here recurses.
class Flattener {
public:
    explicit Flattener(const XmlNode& root) : top_(&*scopes_.insert({&root}).first) {
        for (const XmlNode& element : root.children) {
            const string& definition = attribute_of(element, "nodedef");
            if (element.tag == "nodegraph" && !definition.empty())
                add_definition(definition, &element);
            if (element.tag == "implementation")
                add_definition(definition, child_of(root, attribute_of(element, "nodegraph")));
        }
    }

    Network flatten(const string& material) && {
        const XmlNode& element = require(*top_->graph, material, *top_->graph, "material");
        network_.material = {material, "material", link_to(*top_, element, "", element),
                             element.where};
        for (; !pending_.empty(); pending_.pop_front()) {
            const auto [index, scope, source] = pending_.front();
            std::vector<Input> inputs = inputs_of(*scope, *source);
            network_.nodes[index].inputs = std::move(inputs);
        }
        return std::move(network_);
    }

private:
    /// The document, a node graph, or one use of a node graph that implements a `nodedef`.
    struct Scope {
        const XmlNode* graph;
        const Scope* outer = nullptr;
        const XmlNode *definition = nullptr, *instance = nullptr;
        int depth = 0;

        auto operator<=>(const Scope&) const = default;  // NOLINT(modernize-use-nullptr)
    };

    struct Definition {
        const XmlNode *declaration, *graph;
    };

    /// Scrim's own surface shaders stand in for the graphs of BSDFs that MaterialX's library has.
    void add_definition(const string& name, const XmlNode* graph) {
        static const std::set<string> built_in{"open_pbr_surface", "standard_surface", "gltf_pbr",
                                               "UsdPreviewSurface"};
        const XmlNode* declaration = child_of(*top_->graph, name);
        if (declaration == nullptr || graph == nullptr) return;
        const string& category = attribute_of(*declaration, "node");
        if (!built_in.contains(category)) definitions_[category].push_back({declaration, graph});
    }

    std::vector<Input> inputs_of(const Scope& scope, const XmlNode& element) {
        if (element.tag == "input" || element.tag == "output")
            return {input_of(scope, element, "in")};
        std::map<string, const XmlNode*> children = children_of(element);
        std::set<const XmlNode*> ancestors;
        for (const XmlNode* heir = &element; !attribute_of(*heir, "inherit").empty();) {
            heir = &require(*scope.graph, attribute_of(*heir, "inherit"), *heir, "node");
            if (!ancestors.insert(heir).second) refuse(*heir, "inherits from itself");
            children.insert(children_of(*heir).begin(), children_of(*heir).end());
        }
        std::vector<Input> inputs;
        for (const auto& [name, child] : children) {
            if (child->tag == "input") inputs.push_back(input_of(scope, *child, name));
        }
        return inputs;
    }

    Input input_of(const Scope& scope, const XmlNode& element, const string& name) {
        if (type_of(element).empty()) refuse(element, "needs a type", Code::bad_value);
        const std::optional<Link> link = link_of(scope, element);
        Input input{name, type_of(element), link ? *link : value_of(element), element.where,
                    attribute_of(element, "colorspace")};
        const string& channels = attribute_of(element, "channels");
        if (!link || channels.empty()) return input;
        const std::vector<Input> inputs{{"in", input.type, *link, input.where},
                                        {"channels", "string", channels, input.where}};
        input.value = Link{add({"swizzle", name, input.type, "", input.where, inputs})};
        return input;
    }

    std::optional<Link> link_of(const Scope& scope, const XmlNode& port) {
        if (const string& name = attribute_of(port, "interfacename"); !name.empty())
            return link_to_interface(scope, name, port);
        const string& output = attribute_of(port, "output");
        if (const string& name = attribute_of(port, "nodename"); !name.empty())
            return link_to(scope, require(*scope.graph, name, port, "node"), output, port);
        if (const string& name = attribute_of(port, "nodegraph"); !name.empty()) {
            const Scope& home = child_of(*scope.graph, name) != nullptr ? scope : *top_;
            return link_to(home, require(*home.graph, name, port, "node graph"), output, port);
        }
        if (!output.empty())
            return link_to(scope, require(*scope.graph, output, port, "output"), "", port);
        if (const string& name = attribute_of(port, "defaultgeomprop"); !name.empty())
            return Link{add(geometry_node(port, name))};
        return std::nullopt;
    }

    Link link_to_interface(const Scope& scope, const string& name, const XmlNode& port) {
        const XmlNode& owner = scope.instance != nullptr ? *scope.instance : *scope.graph;
        const XmlNode* given = child_of(owner, name);
        const int node =
            given != nullptr
                ? node_for(scope.outer != nullptr ? *scope.outer : scope, *given)
                : node_for(scope, require(scope.definition != nullptr ? *scope.definition : owner,
                                          name, port, "interface input"));
        if (scope.depth <= 1) network_.nodes[node].interface_of = name_of(owner);
        return {node};
    }

    Link link_to(const Scope& scope, const XmlNode& target, const string& output,
                 const XmlNode& port) {
        Scope inner{&target, &scope, nullptr, nullptr, scope.depth + 1};
        if (const Definition* definition = definition_of(target)) {
            inner = {definition->graph, &scope, definition->declaration, &target, inner.depth};
        } else if (target.tag != "nodegraph") {
            return {node_for(scope, target), output};
        }
        if (inner.depth > max_graph_nesting)
            refuse(target, "holds itself, or is nested in more than " +
                               counted(max_graph_nesting, "node graph"));
        return {node_for(*scopes_.insert(inner).first, output_of(*inner.graph, output, port))};
    }

    /// Without a name, the material if there is one, or else the first.
    const XmlNode& output_of(const XmlNode& graph, const string& name, const XmlNode& port) {
        if (!name.empty()) return require(graph, name, port, "output");
        const XmlNode* found = nullptr;
        for (const XmlNode& child : graph.children) {
            if (child.tag == "output" && (found == nullptr || type_of(child) == "material"))
                found = &child;
        }
        if (found == nullptr) refuse(graph, "has no output");
        return *found;
    }

    const Definition* definition_of(const XmlNode& node) {
        const auto candidates = definitions_.find(node.tag);
        if (candidates == definitions_.end()) return nullptr;
        const Definition* found = nullptr;
        for (const Definition& definition : candidates->second) {
            const bool is_default =
                attribute_of(*definition.declaration, "isdefaultversion") == "true";
            if ((found == nullptr || is_default) && declares(*definition.declaration, node))
                found = &definition;
        }
        return found;
    }

    bool declares(const XmlNode& declaration, const XmlNode& node) {
        if (const string& name = attribute_of(node, "nodedef"); !name.empty())
            return name == name_of(declaration);
        const string& version = attribute_of(node, "version");
        const auto is_result = [&](const XmlNode& port) {
            return port.tag == "output" &&
                   (type_of(port) == type_of(node) || type_of(node) == "multioutput");
        };
        const auto is_declared = [&](const XmlNode& input) {
            const XmlNode* declared = child_of(declaration, name_of(input));
            return input.tag != "input" ||
                   (declared != nullptr && type_of(*declared) == type_of(input));
        };
        return (version.empty() || version == attribute_of(declaration, "version")) &&
               std::ranges::any_of(declaration.children, is_result) &&
               std::ranges::all_of(node.children, is_declared);
    }

    int node_for(const Scope& scope, const XmlNode& element) {
        const auto [entry, is_new] = indices_.try_emplace({&scope, &element});
        if (!is_new) return entry->second;
        if (type_of(element).empty()) refuse(element, "needs a type", Code::bad_value);
        const bool is_port = element.tag == "input" || element.tag == "output";
        entry->second = add({is_port ? "dot" : element.tag, name_of(element), type_of(element),
                             attribute_of(element, "version"), element.where});
        pending_.emplace_back(entry->second, &scope, &element);
        return entry->second;
    }

    int add(ShaderNode node) {
        if (network_.nodes.size() == max_nodes)
            throw InputError(node.where, "the material has more than " +
                                             counted(max_nodes, "node") +
                                             ", with its node graphs written out");
        network_.nodes.push_back(std::move(node));
        return int(network_.nodes.size()) - 1;
    }

    const std::map<string, const XmlNode*>& children_of(const XmlNode& parent) {
        const auto [entry, is_new] = children_.try_emplace(&parent);
        if (!is_new) return entry->second;
        for (const XmlNode& child : parent.children) {
            if (name_of(child).empty()) continue;
            const XmlNode* first = entry->second.emplace(name_of(child), &child).first->second;
            if (first != &child && first->where.file == child.where.file)
                refuse(child, "has the same name as line " + std::to_string(first->where.line));
        }
        return entry->second;
    }

    const XmlNode* child_of(const XmlNode& parent, const string& name) {
        const auto& children = children_of(parent);
        return children.contains(name) ? children.at(name) : nullptr;
    }

    const XmlNode& require(const XmlNode& parent, const string& name, const XmlNode& port,
                           const string& noun) {
        if (const XmlNode* child = child_of(parent, name)) return *child;
        std::vector<string> known;
        for (const auto& [other, child] : children_of(parent)) known.push_back(other);
        refuse(port, "names the " + noun + " " + in_quotes(name) + ", which is missing" +
                         suggestion(name, known));
    }

    std::set<Scope> scopes_;
    const Scope* top_;
    std::map<const XmlNode*, std::map<string, const XmlNode*>> children_;
    std::map<string, std::vector<Definition>> definitions_;  // By category.
    std::map<std::pair<const Scope*, const XmlNode*>, int> indices_;
    std::deque<std::tuple<int, const Scope*, const XmlNode*>> pending_;  // They lack their inputs.
    Network network_;
};

}  // namespace

Network flatten(const XmlNode& root, const string& material) {
    return Flattener(root).flatten(material);
}

}  // namespace scrim::materialx
