#include "scene/formats/materialx/network.h"

#include <algorithm>

#include "core/io/text.h"

namespace scrim::materialx {

const Input* ShaderNode::find(std::string_view input) const {
    const auto found = std::ranges::find(inputs, input, &Input::name);
    return found != inputs.end() ? &*found : nullptr;
}

std::string ShaderNode::subject() const { return category + " " + in_quotes(name); }

const Input* Network::origin_of(const Input* input) const {
    for (size_t hops = 0; input != nullptr; ++hops) {
        if (std::holds_alternative<std::monostate>(input->value)) return nullptr;
        const auto* link = std::get_if<Link>(&input->value);
        if (link == nullptr) break;
        const ShaderNode& node = nodes.at(link->node);
        if (node.category != "dot" && node.category != "constant") break;
        if (hops > nodes.size())
            throw InputError(node.where, in_quotes(node.name) + " depends on itself",
                             Code::bad_reference);
        input = node.find(node.category == "dot" ? "in" : "value");
    }
    return input;
}

const ShaderNode* Network::node_behind(const Input* input) const {
    const Input* origin = origin_of(input);
    const auto* link = origin != nullptr ? std::get_if<Link>(&origin->value) : nullptr;
    return link != nullptr ? &nodes.at(link->node) : nullptr;
}

const ShaderNode* Network::surface() const {
    const ShaderNode* top = node_behind(&material);
    if (top == nullptr || top->category != "surfacematerial") return top;
    return node_behind(top->find("surfaceshader"));
}

int width_of(std::string_view type) {
    if (type == "float" || type == "integer" || type == "boolean") return 1;
    if (type == "vector2") return 2;
    if (type == "vector3" || type == "color3") return 3;
    if (type == "vector4" || type == "color4") return 4;
    if (type == "matrix33") return 9;
    return type == "matrix44" ? 16 : 0;
}

Input::Value parse_value(const std::string& text, const std::string& type, const Location& where) {
    if (trimmed(text).empty()) return {};
    if (width_of(type) == 0) return text;
    if (type == "boolean" && (text == "true" || text == "false"))
        return Numbers{text == "true" ? 1.F : 0.F};
    Numbers numbers;
    for (const std::string_view word : split(text)) {
        const std::optional<double> number = parse_number(word);
        if (!number) throw InputError(where, not_a_number(word), Code::bad_value);
        numbers.push_back(float(std::clamp(*number, -3e38, 3e38)));
    }
    if (std::ssize(numbers) != width_of(type))
        throw InputError(where,
                         "the type " + type + " takes " + counted(width_of(type), "number") +
                             ", not " + in_quotes(text),
                         Code::bad_value);
    return numbers;
}

}  // namespace scrim::materialx
