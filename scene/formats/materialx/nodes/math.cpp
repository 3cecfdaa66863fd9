// Arithmetic, conditions and channels.
#include "core/io/text.h"
#include "scene/formats/materialx/nodes/nodes.h"

namespace scrim::materialx {
namespace {

/// Of any width.
Expression operand(NodeInputs& in, std::string_view name) { return in.find(name, 0).value_or(0); }

/// "in1" and "in2", which must have the same width.
Expression of_pair(NodeInputs& in, Expression (*combine)(const Expression&, const Expression&)) {
    const Expression first = operand(in, "in1");
    return combine(first, in.find("in2", first.size() > 1 ? first.size() : 0).value_or(0));
}

Expression modulo(const Expression& x, const Expression& period) {
    return x - period * floor(x / period);
}

Expression arc_cosine(const Expression& x) {
    return apply([](Float cosine, auto...) { return acos(cosine); }, x);
}

/// 1.38 calls them in1 and in2.
Expression arc_tangent(NodeInputs& in) {
    return atan2(in("iny", in("in1", 0)), in("inx", in("in2", 1)));
}

Expression remap(NodeInputs& in) {
    return lerp(in("outlow", 0), in("outhigh", 1),
                share_between(in("inlow", 0), in("inhigh", 1), in("in", 0)));
}

Expression range(NodeInputs& in) {
    const Expression low = in("outlow", 0), high = in("outhigh", 1);
    const Expression share = share_between(in("inlow", 0), in("inhigh", 1), in("in", 0));
    const Expression value = lerp(low, high, safe_power(share, 1 / in("gamma", 1)));
    return choose(in.number("doclamp", 0), clamp(value, low, high), value);
}

Expression smooth_step(NodeInputs& in) {
    const Expression x = in("in", 0), low = in("low", 0), high = in("high", 1);
    return choose(is_above(high, low), smoothstep(clamp(share_between(low, high, x))),
                  is_at_least(x, high));
}

Expression refraction(NodeInputs& in) {
    const Expression ray = in("in", {1, 0, 0}), ratio = in.number("ior", 1);
    const Expression normal = in("normal", world_normal(in.graph(), {0, 0, 1}));
    const Expression cosine = dot(ray, normal), left = 1 - square(ratio) * (1 - square(cosine));
    return is_at_least(left, 0) * (ray * ratio - normal * (ratio * cosine + sqrt(left)));
}

/// A boolean has no "in1" and "in2", and is the answer itself.
Expression conditional(NodeInputs& in, Expression (*holds)(const Expression&, const Expression&),
                       float usual) {
    return choose(holds(in.number("value1", usual), in.number("value2", 0)),
                  in("in1", in.node().type == "boolean" ? 1 : 0), in("in2", 0));
}

Expression switch_between(NodeInputs& in) {
    const Expression which = in.number("which", 0);
    Expression value = 0;
    for (int number = 10; number > 0; --number)
        value = choose(is_above(float(number), which), in("in" + std::to_string(number), 0), value);
    return value;
}

/// Only `combine2` takes more than one channel from an input.
Expression combine(NodeInputs& in, std::initializer_list<int> widths) {
    Expression channels = Expression::of({});
    int number = 0;
    for (const int width : widths)
        channels = {channels,
                    in.find("in" + std::to_string(++number), width).value_or(0).first(width)};
    return channels;
}

Expression combine_two(NodeInputs& in) {
    if (in.node().type == "color4") return combine(in, {3, 1});
    return in.width() == 4 ? combine(in, {2, 2}) : combine(in, {1, 1});
}

Expression separate(NodeInputs& in, int count) {
    std::vector<std::string> outputs;
    for (const std::string_view letters : {"xyzw", "rgba"}) {
        for (const char letter : letters.substr(0, count))
            outputs.push_back("out" + std::string(1, letter));
    }
    return in.find("in", count).value_or(0)[in.output(outputs) % count];
}

Expression extract(NodeInputs& in) {
    const Expression value = operand(in, "in");
    const int index = in.integer("index", 0);
    if (index < 0 || (index >= value.size() && value.size() > 1))
        in.fail("index", "must be from 0 to " + std::to_string(value.size() - 1));
    return value[index];
}

/// A missing third channel is 0, and a missing fourth is 1.
Expression convert(NodeInputs& in) {
    Expression value = operand(in, "in");
    if (in.node().type == "boolean") return 1 - is_equal(value[0], 0);
    if (value.size() == 1) return value;
    return Expression{Expression{value, 0}.first(std::max(value.size(), 3)), 1}.first(in.width());
}

Expression swizzle(NodeInputs& in) {
    const Expression value = operand(in, "in");
    const std::string channels = in.text("channels", "x");
    std::vector<expression::Term> terms;
    for (const char letter : channels) {
        const size_t place = std::string_view("xyzwrgba01").find(letter);
        if (place > 9 || (place < 8 && int(place % 4) >= value.size() && value.size() > 1))
            in.fail("channels", "cannot be " + in_quotes(channels) + " for " +
                                    counted(value.size(), "channel"));
        terms.push_back((place < 8 ? value[int(place % 4)] : float(place - 8)).term(0));
    }
    return Expression(terms);
}

Expression count_of_true(NodeInputs& in) { return in("in1", 0) + in("in2", 0); }

// clang-format off
constexpr auto math_table = std::to_array<NodeType>({
    {"add", [](NodeInputs& in) { return in("in1", 0) + in("in2", 0); }},
    {"subtract", [](NodeInputs& in) { return in("in1", 0) - in("in2", 0); }},
    {"multiply", [](NodeInputs& in) { return in("in1", 0) * in("in2", 1); }},
    {"divide", [](NodeInputs& in) { return in("in1", 0) / in("in2", 1); }},
    {"modulo", [](NodeInputs& in) { return modulo(in("in1", 0), in("in2", 1)); }},
    {"fract", [](NodeInputs& in) { return modulo(in("in", 0), 1); }},
    {"invert", [](NodeInputs& in) { return in("amount", 1) - in("in", 0); }},
    {"absval", [](NodeInputs& in) { return abs(in("in", 0)); }},
    {"sign", [](NodeInputs& in) { return signum(in("in", 0)); }},
    {"floor", [](NodeInputs& in) { return floor(in("in", 0)); }},
    {"ceil", [](NodeInputs& in) { return -floor(-in("in", 0)); }},
    {"round", [](NodeInputs& in) { return signum(in("in", 0)) * floor(abs(in("in", 0)) + 0.5F); }},
    {"power", [](NodeInputs& in) { return pow(in("in1", 0), in("in2", 1)); }},
    {"safepower", [](NodeInputs& in) { return safe_power(in("in1", 0), in("in2", 1)); }},
    {"sqrt", [](NodeInputs& in) { return sqrt(in("in", 0)); }},
    {"ln", [](NodeInputs& in) { return apply([](Float x, auto...) { return log(x); }, in("in", 1)); }},
    {"exp", [](NodeInputs& in) { return apply([](Float x, auto...) { return exp(x); }, in("in", 0)); }},
    {"sin", [](NodeInputs& in) { return sin(in("in", 0)); }},
    {"cos", [](NodeInputs& in) { return cos(in("in", 0)); }},
    {"tan", [](NodeInputs& in) { return sin(in("in", 0)) / cos(in("in", 0)); }},
    {"asin", [](NodeInputs& in) { return pi / 2 - arc_cosine(in("in", 0)); }},
    {"acos", [](NodeInputs& in) { return arc_cosine(in("in", 0)); }},
    {"atan2", arc_tangent},
    {"min", [](NodeInputs& in) { return min(in("in1", 0), in("in2", 0)); }},
    {"max", [](NodeInputs& in) { return max(in("in1", 0), in("in2", 0)); }},
    {"clamp", [](NodeInputs& in) { return clamp(in("in", 0), in("low", 0), in("high", 1)); }},
    {"trianglewave", [](NodeInputs& in) { return 0.5F - abs(modulo(in("in", 0), 1) - 0.5F); }},
    {"remap", remap},
    {"range", range},
    {"smoothstep", smooth_step},

    {"normalize", [](NodeInputs& in) { return normalize(in("in", 0)); }},
    {"magnitude", [](NodeInputs& in) { return length(operand(in, "in")); }},
    {"distance", [](NodeInputs& in) { return length(of_pair(in, expression::operator-)); }},
    {"dotproduct", [](NodeInputs& in) { return of_pair(in, expression::dot); }},
    {"crossproduct", [](NodeInputs& in) { return cross(in("in1", {0, 0, 0}), in("in2", {0, 0, 0})); }},
    {"reflect", [](NodeInputs& in) {
        const Expression ray = in("in", {1, 0, 0});
        const Expression normal = in("normal", world_normal(in.graph(), {0, 0, 1}));
        return ray - normal * (2 * dot(ray, normal));
    }},
    {"refract", refraction},

    {"ifgreater", [](NodeInputs& in) { return conditional(in, expression::is_above, 1); }},
    {"ifgreatereq", [](NodeInputs& in) { return conditional(in, expression::is_at_least, 1); }},
    {"ifequal", [](NodeInputs& in) { return conditional(in, expression::is_equal, 0); }},
    {"switch", switch_between},
    {"and", [](NodeInputs& in) { return is_above(count_of_true(in), 1); }},
    {"or", [](NodeInputs& in) { return is_above(count_of_true(in), 0); }},
    {"xor", [](NodeInputs& in) { return is_equal(count_of_true(in), 1); }},
    {"not", [](NodeInputs& in) { return is_equal(in("in", 0), 0); }},

    {"combine2", combine_two},
    {"combine3", [](NodeInputs& in) { return combine(in, {1, 1, 1}); }},
    {"combine4", [](NodeInputs& in) { return combine(in, {1, 1, 1, 1}); }},
    {"separate2", [](NodeInputs& in) { return separate(in, 2); }},
    {"separate3", [](NodeInputs& in) { return separate(in, 3); }},
    {"separate4", [](NodeInputs& in) { return separate(in, 4); }},
    {"extract", extract},
    {"convert", convert},
    {"swizzle", swizzle},
});
// clang-format on

}  // namespace

NodeTypes math_nodes() { return math_table; }

}  // namespace scrim::materialx
