// Adjusting and compositing colours.
#include "core/color/blackbody_table.h"
#include "core/color/hue.h"
#include "core/geometry/primvar.h"
#include "scene/formats/materialx/nodes/nodes.h"

namespace scrim::materialx {
namespace {

using expression::Operands;

Expression to_hsv(NodeInputs& in, const Expression& color) {
    const auto convert = [](const Operands& rgb) {
        const Hsv hsv = Hsv::of({rgb[0], rgb[1], rgb[2]});
        return Vec3(fract(hsv.hue), hsv.saturation, hsv.value);
    };
    return in.graph().compute("rgbtohsv", convert, color);
}

Expression from_hsv(NodeInputs& in, const Expression& color) {
    const auto convert = [](const Operands& hsv) {
        return as_vector(Hsv{hsv[0], hsv[1], hsv[2]}.rgb());
    };
    return in.graph().compute("hsvtorgb", convert, color);
}

Expression adjusted_hsv(NodeInputs& in, const Expression& color, const Expression& amount) {
    if (amount == Expression{0, 1, 1}) return color;
    const Expression hsv = to_hsv(in, color);
    return from_hsv(in, {hsv[0] + amount[0], hsv[1] * amount[1], hsv[2] * amount[2]});
}

/// MaterialX's weights are ACEScg's, whatever the colour space.
Expression luma(NodeInputs& in, const Expression& color) {
    return dot(color, in("lumacoeffs", {0.2722287F, 0.6740818F, 0.0536895F}));
}

Expression saturated(NodeInputs& in, const Expression& color, const Expression& amount) {
    return lerp(luma(in, color), color, amount);
}

Expression corrected(NodeInputs& in, const Expression& color) {
    const Expression hued = adjusted_hsv(in, color, {in.number("hue", 0), 1, 1});
    const Expression bent =
        safe_power(saturated(in, hued, in.number("saturation", 1)), 1 / in.number("gamma", 1));
    const Expression graded = lerp(bent, 1, in.number("lift", 0)) * in.number("gain", 1);
    return lerp(in.number("contrastpivot", 0.5F), graded, in.number("contrast", 1)) *
           pow(2, in.number("exposure", 0));
}

/// Changes the colour of "in", and keeps any alpha.
template <Expression (*change)(NodeInputs&, const Expression&), int usual = 0>
Expression adjust(NodeInputs& in) {
    const Expression color = in("in", Expression(usual).first(in.width() == 4 ? 4 : 3));
    const Expression changed = change(in, color.first(3)).first(3);
    return color.size() == 4 ? Expression{changed, color[3]} : changed;
}

Expression by_hsv_amount(NodeInputs& in, const Expression& color) {
    return adjusted_hsv(in, color, in("amount", {0, 1, 1}));
}

Expression by_saturation(NodeInputs& in, const Expression& color) {
    return saturated(in, color, in.number("amount", 1));
}

/// With a luminance of 1.
Expression black_body(NodeInputs& in) {
    const WorkingSpace& space = in.translator().parameters().working_space();
    const Vec3f weights{space.to_xyz({1, 0, 0}).y, space.to_xyz({0, 1, 0}).y,
                        space.to_xyz({0, 0, 1}).y};
    const auto hue = [table = BlackbodyTable(space), weights](const Operands& kelvin) {
        const Vec3 color = as_vector(table(max(kelvin[0], 800)));
        return color / dot(color, Vec3(weights));
    };
    return in.graph().compute("blackbody", hue, in.number("temperature", 5000));
}

using Layer = const Expression&;

Expression blend(NodeInputs& in, Expression (*mode)(Layer fg, Layer bg)) {
    return lerp(in("bg", 0), mode(in("fg", 0), in("bg", 0)), in("mix", 1));
}

/// For the modes that read alpha.
Expression merge(NodeInputs& in, Expression (*mode)(Layer fg, Layer bg)) {
    const Expression clear{0, 0, 0, 0};
    return lerp(in("bg", clear), mode(in("fg", clear), in("bg", clear)), in.number("mix", 1));
}

Expression quotient_or_zero(const Expression& a, const Expression& b) {
    return choose(is_above(abs(b), 1e-8F), a / b, 0);
}

Expression burn(Layer fg, Layer bg) { return quotient_or_zero(fg + bg - 1, fg); }
Expression dodge(Layer fg, Layer bg) { return quotient_or_zero(bg, 1 - fg); }
Expression screen(Layer fg, Layer bg) { return 1 - (1 - fg) * (1 - bg); }
Expression over(Layer fg, Layer bg) { return fg + bg * (1 - fg[3]); }
Expression premultiplied(Layer color) { return {color.first(3) * color[3], color[3]}; }

Expression overlay(Layer fg, Layer bg) {
    return choose(is_at_least(bg, 0.5F), screen(fg, 2 * bg - 1), 2 * fg * bg);
}

Expression disjoint_over(Layer fg, Layer bg) {
    const Expression alpha = fg[3] + bg[3];
    const Expression share = choose(is_above(alpha, 1), quotient_or_zero(1 - fg[3], bg[3]), 1);
    return {fg.first(3) + bg.first(3) * share, min(alpha, 1)};
}

// clang-format off
constexpr auto color_table = std::to_array<NodeType>({
    {"contrast", [](NodeInputs& in) { return lerp(in("pivot", 0.5F), in("in", 0), in("amount", 1)); }},
    {"luminance", adjust<luma>},
    {"rgbtohsv", adjust<to_hsv>},
    {"hsvtorgb", adjust<from_hsv>},
    {"hsvadjust", adjust<by_hsv_amount>},
    {"saturate", adjust<by_saturation>},
    {"colorcorrect", adjust<corrected, 1>},
    {"blackbody", black_body},

    {"mix", [](NodeInputs& in) { return lerp(in("bg", 0), in("fg", 0), in("mix", 0)); }},
    {"plus", [](NodeInputs& in) { return blend(in, expression::operator+); }},
    {"minus", [](NodeInputs& in) { return blend(in, [](Layer fg, Layer bg) { return bg - fg; }); }},
    {"difference", [](NodeInputs& in) { return blend(in, [](Layer fg, Layer bg) { return abs(bg - fg); }); }},
    {"burn", [](NodeInputs& in) { return blend(in, burn); }},
    {"dodge", [](NodeInputs& in) { return blend(in, dodge); }},
    {"screen", [](NodeInputs& in) { return blend(in, screen); }},
    {"overlay", [](NodeInputs& in) { return blend(in, overlay); }},
    {"inside", [](NodeInputs& in) { return in("in", 0) * in.number("mask", 1); }},
    {"outside", [](NodeInputs& in) { return in("in", 0) * (1 - in.number("mask", 0)); }},

    {"over", [](NodeInputs& in) { return merge(in, over); }},
    {"disjointover", [](NodeInputs& in) { return merge(in, disjoint_over); }},
    {"in", [](NodeInputs& in) { return merge(in, [](Layer fg, Layer bg) { return fg * bg[3]; }); }},
    {"out", [](NodeInputs& in) { return merge(in, [](Layer fg, Layer bg) { return fg * (1 - bg[3]); }); }},
    {"mask", [](NodeInputs& in) { return merge(in, [](Layer fg, Layer bg) { return bg * fg[3]; }); }},
    {"matte", [](NodeInputs& in) { return merge(in, [](Layer fg, Layer bg) { return over(premultiplied(fg), bg); }); }},
    {"premult", [](NodeInputs& in) { return premultiplied(in("in", {0, 0, 0, 1})); }},
    {"unpremult", [](NodeInputs& in) {
        const Expression color = in("in", {0, 0, 0, 1});
        return Expression{quotient_or_zero(color.first(3), color[3]), color[3]};
    }},
});
// clang-format on

}  // namespace

NodeTypes color_nodes() { return color_table; }

}  // namespace scrim::materialx
