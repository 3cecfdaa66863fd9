// Ramps, checks and noises.
#include "bsdf/textures/noise/lattice.h"
#include "bsdf/textures/noise/noise.h"
#include "core/sampling/sobol.h"
#include "scene/formats/materialx/nodes/nodes.h"

namespace scrim::materialx {
namespace {

using expression::Operands;

constexpr int max_octaves = 24;

Expression ramp_of_corners(NodeInputs& in) {
    const Expression at = clamp(read_texcoord(in));
    return lerp(lerp(in("valuebl", 0), in("valuebr", 0), at[0]),
                lerp(in("valuetl", 0), in("valuetr", 0), at[0]), at[1]);
}

Expression split_at_centre(NodeInputs& in, int axis, const char* before, const char* after) {
    return choose(is_at_least(read_texcoord(in)[axis], in.number("center", 0.5F)), in(after, 0),
                  in(before, 0));
}

/// Along u, by angle, by distance or by boxes.
Expression place_on_ramp(NodeInputs& in) {
    const Expression at = read_texcoord(in), away = at - 0.5F;
    const Expression places{at[0], atan2(away[0], away[1]) / (2 * pi) + 0.5F,
                            length(away) * std::sqrt(2.F), 2 * max(abs(away[0]), abs(away[1]))};
    return places[std::clamp(in.integer("type", 0), 0, 3)];
}

Expression ramp_of_stops(NodeInputs& in) {
    const Expression x = place_on_ramp(in);
    const int count = in.integer("num_intervals", 2);
    const int interpolation = std::clamp(in.integer("interpolation", 1), 0, 2);
    Expression start = in.number("interval1", 0), color = in("color1", {0, 0, 0, 1}), value = color;
    for (int stop = 2; stop <= 10; ++stop) {
        const Expression end = in.number("interval" + std::to_string(stop), 1);
        const Expression next = in("color" + std::to_string(stop), {1, 1, 1, 1});
        const Expression share = clamp(share_between(start, end, x));
        const Expression shares{share, smoothstep(share), is_at_least(x, end)};
        if (stop <= count)
            value = choose(is_above(x, start), lerp(color, next, shares[interpolation]), value);
        start = end;
        color = next;
    }
    return value;
}

Expression checkerboard(NodeInputs& in) {
    const Expression cell =
        floor(read_texcoord(in) * in("uvtiling", {8, 8}) - in("uvoffset", {0, 0}));
    const Expression half = 0.5F * (cell[0] + cell[1]);
    return choose(half - floor(half), in("color1", {1, 1, 1}), in("color2", {0, 0, 0}));
}

Expression circle(NodeInputs& in) {
    return is_at_least(in.number("radius", 0.5F), length(read_texcoord(in) - in("center", {0, 0})));
}

/// Each channel has its own.
Expression gradient_noise(const Expression& point, int width) {
    const auto noise = [](Float x, Float y, Float z, Float seed) {
        return perlin_noise({x, y, z}, 0, uint32_t(seed[0]));
    };
    const Expression seeds = Expression{0, 1, 2, 3}.first(std::min(width, 4));
    // A slice of a solid noise is weaker than MaterialX's flat one.
    if (point.size() == 2) return apply(noise, point[0], point[1], 0, seeds) * 1.28F;
    return apply(noise, point[0], point[1], point[2], seeds);
}

Expression noise(NodeInputs& in, const Expression& point) {
    const Expression amplitude = in("amplitude", 1);
    return gradient_noise(point, in.width()) * amplitude + in.number("pivot", 0);
}

Expression octaves_of(NodeInputs& in, Expression point) {
    const int octaves = in.integer("octaves", 3);
    if (octaves > max_octaves) in.fail("octaves", "must be at most " + std::to_string(max_octaves));
    const Expression lacunarity = in.number("lacunarity", 2),
                     diminish = in.number("diminish", 0.5F);
    Expression sum = 0, weight = 1;
    for (int octave = 0; octave < octaves; ++octave) {
        sum = sum + gradient_noise(point, in.width()) * weight;
        point = point * lacunarity;
        weight = weight * diminish;
    }
    return sum;
}

Expression fractal(NodeInputs& in, const Expression& point) {
    return octaves_of(in, point) * in("amplitude", 1);
}

Expression cell_noise(const Expression& point) {
    const auto noise = [](Float x, Float y, Float z, Float) {
        return to_unit_interval(LatticeCell::around({x, y, z}).bits_at(0, 0, 0));
    };
    return apply(noise, point[0], point[1], point.size() == 3 ? point[2] : 0);
}

/// The distances to the nearest three points, or three random numbers of the nearest.
Expression worley_noise(NodeInputs& in, const Expression& point) {
    const bool is_flat = point.size() == 2, is_solid = in.integer("style", 0) == 1;
    const int count = std::min(in.width(), 3), exact = is_solid ? 1 : count;
    const auto noise = [=](const Operands& given) {
        const Float jitter = saturate(given[3]);
        const auto [first, second, third] =
            is_flat ? nearest_cell_points(Vec2{given[0], given[1]}, jitter, exact)
                    : nearest_cell_points({given[0], given[1], given[2]}, jitter, exact);
        return is_solid ? point_from(first.bits)
                        : Vec3(first.distance, second.distance, third.distance);
    };
    const std::string name = "worley " + std::to_string(point.size()) + " " +
                             (is_solid ? "solid" : std::to_string(exact));
    const Expression operands{Expression{point, 0}.first(3), in.number("jitter", 1)};
    return in.graph().compute(name, noise, operands).first(count);
}

Expression unified_noise(NodeInputs& in, const Expression& place) {
    const auto vector = [&](const char* name, float usual) {
        return in(name, Expression(usual).first(place.size()));
    };
    const Expression point = place * vector("freq", 1) + vector("offset", 0);
    // For all but Worley's, jitter spins the pattern.
    const Expression spun =
        rotated(point, (in.number("jitter", 1) - 1) * 90'000,
                place.size() == 2 ? Expression{0, 0, 1} : Expression{0.1F, 1, 0});
    const Expression kinds{0.5F * gradient_noise(spun, 1) + 0.5F, cell_noise(spun),
                           worley_noise(in, point), octaves_of(in, spun)};
    const Expression low = in.number("outmin", 0), high = in.number("outmax", 1);
    const Expression value = lerp(low, high, kinds[std::clamp(in.integer("type", 0), 0, 3)]);
    return choose(in.number("clampoutput", 1), clamp(value, low, high), value);
}

Expression random_number(NodeInputs& in) {
    return lerp(in("min", 0), in("max", 1),
                cell_noise({in.number("in", 0) * 4096, in.number("seed", 0)}));
}

// clang-format off
constexpr auto pattern_table = std::to_array<NodeType>({
    {"ramplr", [](NodeInputs& in) { return lerp(in("valuel", 0), in("valuer", 0), clamp(read_texcoord(in)[0])); }},
    {"ramptb", [](NodeInputs& in) { return lerp(in("valueb", 0), in("valuet", 0), clamp(read_texcoord(in)[1])); }},
    {"ramp4", ramp_of_corners},
    {"ramp", ramp_of_stops},
    {"splitlr", [](NodeInputs& in) { return split_at_centre(in, 0, "valuel", "valuer"); }},
    {"splittb", [](NodeInputs& in) { return split_at_centre(in, 1, "valueb", "valuet"); }},
    {"checkerboard", checkerboard},
    {"circle", circle},

    {"noise2d", [](NodeInputs& in) { return noise(in, read_texcoord(in)); }},
    {"noise3d", [](NodeInputs& in) { return noise(in, read_position(in)); }},
    {"fractal2d", [](NodeInputs& in) { return fractal(in, read_texcoord(in)); }},
    {"fractal3d", [](NodeInputs& in) { return fractal(in, read_position(in)); }},
    {"cellnoise2d", [](NodeInputs& in) { return cell_noise(read_texcoord(in)); }},
    {"cellnoise3d", [](NodeInputs& in) { return cell_noise(read_position(in)); }},
    {"worleynoise2d", [](NodeInputs& in) { return worley_noise(in, read_texcoord(in)); }},
    {"worleynoise3d", [](NodeInputs& in) { return worley_noise(in, read_position(in)); }},
    {"unifiednoise2d", [](NodeInputs& in) { return unified_noise(in, read_texcoord(in)); }},
    {"unifiednoise3d", [](NodeInputs& in) { return unified_noise(in, read_position(in)); }},
    {"randomfloat", random_number},
});
// clang-format on

}  // namespace

NodeTypes pattern_nodes() { return pattern_table; }

}  // namespace scrim::materialx
