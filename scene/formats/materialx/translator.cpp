#include "scene/formats/materialx/translator.h"

#include "core/geometry/primvar.h"
#include "core/io/text.h"
#include "scene/formats/materialx/nodes/nodes.h"

namespace scrim::materialx {
namespace {

constexpr size_t max_chain = 300;

const NodeType* find_node_type(const ShaderNode& node) {
    // The operations on matrices are not channel by channel.
    if (node.type.starts_with("matrix")) return nullptr;
    for (const NodeTypes table : all_node_types()) {
        const auto found = std::ranges::find(table, node.category, &NodeType::category);
        if (found != table.end()) return &*found;
    }
    return nullptr;
}

}  // namespace

std::array<NodeTypes, 5> all_node_types() {
    return {math_nodes(), color_nodes(), geometry_nodes(), pattern_nodes(), image_nodes()};
}

InputError too_large(const ShaderNode& node) {
    return {node.where, "with " + node.subject() + ", the material takes more than " +
                            counted(Graph::max_steps, "operation")};
}

std::optional<Expression> Translator::value_of(const Input& origin) {
    if (const auto* link = std::get_if<Link>(&origin.value)) return output_of(*link);
    if (const auto* held = std::get_if<TexturePtr>(&origin.value)) {
        const TexturePtr texture = *held;
        const int width = width_of(origin.type);
        const Expression color = graph_.read(
            join({"texture", origin.type, std::to_string(std::bit_cast<uintptr_t>(texture.get()))}),
            [=](const Surface& at) {
                return as_vector(width == 1 ? Rgb(texture->scalar(at)) : texture->color(at));
            });
        return Expression{color, 1}.first(width);
    }
    const auto& numbers = std::get<Numbers>(origin.value);
    const std::optional<ColorSpace> space =
        is_color(origin.type) ? color_space_of(origin) : std::nullopt;
    if (!space) return Expression::of(numbers);
    const Expression color =
        space->decode({numbers.at(0), numbers.at(1), numbers.at(2)}, in_.context().color());
    return Expression{color, numbers.back()}.first(int(numbers.size()));
}

std::optional<ColorSpace> Translator::color_space_of(const Input& input) {
    if (input.color_space.empty()) return std::nullopt;
    std::optional<ColorSpace> space = ColorSpace::find(input.color_space, in_.context().color());
    if (!space && warnings_.insert(input.color_space).second)
        warn(input.where,
             "the colour space " + in_quotes(input.color_space) + " is unknown, so it is left out",
             Code::bad_value);
    return space;
}

void Translator::warn(const Location& where, const std::string& text, Code code) {
    if (!warnings_.insert(where.prefix() + text).second) return;
    in_.report(
        Diagnostics({{.severity = Severity::warning, .code = code, .where = where, .text = text}}));
}

std::optional<Expression> Translator::output_of(const Link& link) {
    const std::pair key{link.node, link.output};
    if (outputs_.contains(key)) return outputs_.at(key);
    const ShaderNode& node = network_.nodes.at(link.node);
    if (!unfinished_.insert(link.node).second)
        throw InputError(node.where, node.subject() + " depends on itself", Code::bad_reference);
    if (unfinished_.size() > max_chain)
        throw InputError(node.where, node.subject() + " ends a chain of more than " +
                                         counted(max_chain, "node"));
    outputs_[key] = translate(node, link.output);
    unfinished_.erase(link.node);
    return outputs_.at(key);
}

std::optional<Expression> Translator::translate(const ShaderNode& node,
                                                const std::string& output) try {
    const NodeType* type = find_node_type(node);
    if (type == nullptr) {
        warn(node.where,
             "Scrim does not know the node " + node.subject() +
                 (node.type.starts_with("matrix") ? " for matrices" : "") +
                 ", so the inputs that read it keep their defaults",
             Code::unknown_type);
        return std::nullopt;
    }
    NodeInputs inputs(*this, node, output);
    const Expression value = type->translate(inputs);
    inputs.warn_about_unread();
    if (node.type == "multioutput") return value;
    const int width = width_of(node.type);
    if (width == 0 || (value.size() != width && value.size() != 1))
        throw InputError(node.where,
                         node.subject() + " gives " + counted(value.size(), "number") +
                             ", so its type cannot be " + in_quotes(node.type),
                         Code::bad_value);
    return value.first(width);
} catch (const Graph::TooLarge&) {
    throw too_large(node);
}

Expression NodeInputs::operator()(Name name, const Expression& fallback) {
    const int channels = fallback.size() > 1 ? fallback.size() : width();
    return find(name, channels).value_or(fallback.first(channels));
}

std::optional<Expression> NodeInputs::find(Name name, int width) {
    const Input* origin = take(name, width);
    if (origin == nullptr) return std::nullopt;
    const ShaderNode* source = translator_.network().node_behind(origin);
    const std::string& type = source != nullptr ? source->type : origin->type;
    if (std::holds_alternative<std::string>(origin->value) ||
        (width_of(type) == 0 && type != "multioutput"))
        fail(name, "takes numbers, not the type " + in_quotes(type));
    std::optional<Expression> value = translator_.value_of(*origin);
    if (!value || width == 0) return value;
    if (value->size() != width && value->size() != 1)
        fail(name, "takes " + counted(width, "number") + ", and is given " +
                       std::to_string(value->size()));
    return value->first(width);
}

int NodeInputs::integer(Name name, int fallback) {
    const std::optional<float> value = number(name, float(fallback)).constant();
    if (!value) fail(name, "cannot vary over the surface");
    return int(std::clamp(*value, -1e9F, 1e9F));
}

std::string NodeInputs::text(Name name, Name fallback) {
    const Input* origin = take(name, 0);
    if (origin == nullptr) return std::string(fallback);
    const auto* text = std::get_if<std::string>(&origin->value);
    if (text == nullptr) fail(name, "takes a constant string");
    return *text;
}

int NodeInputs::choice(Name name, const std::vector<std::string>& options) {
    const std::string given = text(name, options.front());
    const auto found = std::ranges::find(options, given);
    if (found == options.end())
        fail(name, "cannot be " + in_quotes(given) + "; choose from " + join(options));
    return int(found - options.begin());
}

int NodeInputs::output(const std::vector<std::string>& options) const {
    const auto found = std::ranges::find(options, output_);
    if (found != options.end()) return int(found - options.begin());
    throw InputError(
        node_.where,
        node_.subject() + " has no output " + in_quotes(output_) + "; choose from " + join(options),
        Code::bad_reference);
}

void NodeInputs::ignore_unless(Name name, float neutral) {
    if (number(name, neutral).constant() != neutral) warn(name, "is not followed");
}

void NodeInputs::warn_about_unread() const {
    std::vector<std::string> known;
    for (const auto& [name, width] : asked_) known.push_back(name);
    for (const Input& input : node_.inputs) {
        if (!asked_.contains(input.name) && translator_.network().origin_of(&input) != nullptr)
            warn(input.name, "is unknown, so it is left out" + suggestion(input.name, known),
                 Code::unknown_parameter);
    }
}

void NodeInputs::fail(Name name, const std::string& problem) const {
    throw InputError(location_of(name), in_quotes(name) + " of " + node_.subject() + " " + problem,
                     Code::bad_value);
}

void NodeInputs::warn(Name name, const std::string& problem, Code code) const {
    translator_.warn(location_of(name), in_quotes(name) + " of " + node_.subject() + " " + problem,
                     code);
}

const Input* NodeInputs::take(Name name, int width) {
    asked_.emplace(name, width);
    return translator_.network().origin_of(node_.find(name));
}

const Location& NodeInputs::location_of(Name name) const {
    const Input* input = node_.find(name);
    return input != nullptr ? input->where : node_.where;
}

}  // namespace scrim::materialx
