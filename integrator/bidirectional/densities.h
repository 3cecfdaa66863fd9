// MIS among the ways to make a path (Veach 1997), by sums that each subpath carries (Georgiev
// 2012). Weights need only sum to one, so the densities are simpler than the true ones. They
// ignore guiding and Russian roulette. A vertex has one density per projected solid angle for both
// directions: that of its lobes as the camera's side sees them. All other vertices then cancel from
// a technique's density, relative to that of a bounce which runs into the light.
#pragma once

#include "core/geometry/surface.h"

namespace scrim {

/// The path tracer stratifies and guides its samples, so each is worth more than a light path's.
inline constexpr float path_tracing_worth = 10;

/// Merging is biased, so it must be this much likelier to count as much.
inline constexpr float merging_handicap = 4;

/// Photons from where the emission is sparse are rare and bright, so they get wider kernels.
/// Those blur more, and so earn no more weight.
inline constexpr int kernel_sizes = 4;

/// A delta lobe has a density of 0 here.
inline Mask is_sharp(Float pdf) { return (pdf == 0) | (pdf > 20); }

/// So sharp that a light sample all but never gets through.
inline Mask is_nearly_delta(Float pdf) { return (pdf == 0) | (pdf > 5000); }

/// Of one path, summed over each kind of technique.
struct Densities {
    Float path_tracing, lens, connections, merges;

    /// The power heuristic among the kinds, and the balance heuristic within one. `own` is a part
    /// of `kind`.
    Float weight_of(Float own, Float kind) const {
        const Float scale = 1 / (path_tracing + lens + connections + merges);
        const Float weight = (own * scale) * (kind * scale) /
                             (square(path_tracing * scale) + square(lens * scale) +
                              square(connections * scale) + square(merges * scale));
        return where(is_finite(weight), weight);
    }

    /// All that the others leave.
    Float path_tracing_weight() const {
        return max(1 - weight_of(lens, lens) - weight_of(connections, connections) -
                       weight_of(merges, merges),
                   0);
    }
};

/// What one vertex adds, for each unit of the emission's density.
struct VertexDensities {
    Float pdf;         // Of the direction towards the light, per steradian.
    Float lens;        // Of joining it to the lens.
    Float connection;  // Of one from the camera's side, per squared length and inverse pdf there.
    Float merge;
};

/// A subpath from the camera, up to and with its last vertex.
struct CameraSums {
    enum Stage {
        at_lens,
        behind_sharp,  // The next vertex may merge, since the lens is hard to reach from it.
        behind_rough,
        irreversible,  // The path tracer keeps all of its light.
    };

    Float lens = 0, connections = 0;
    Float merges = 0, last_merge = 0;  // At the vertices before the last, and at that one.
    Float pdf = 0;
    Int stage = int(at_lens);

    Mask is(Stage which) const { return stage == int(which); }

    /// Where light paths end, such as on the way out of skin. It stands in for the lens.
    static CameraSums at_barrier() { return {.stage = int(behind_sharp)}; }

    CameraSums after(const VertexDensities& vertex, Float squared_distance) const {
        const Mask is_clear = (stage <= int(behind_sharp)) & is_sharp(vertex.pdf);
        return {
            .lens = select(is(at_lens), vertex.lens, lens),
            .connections = connections + where(pdf > 0, vertex.connection * squared_distance / pdf),
            .merges = merges + last_merge,
            .last_merge = where(is(behind_sharp), vertex.merge),
            .pdf = vertex.pdf,
            .stage = select(is_clear, int(behind_sharp), max(stage, int(behind_rough)))};
    }
};

/// A subpath from a light, up to and with the edge after its last vertex.
struct LightSums {
    enum Stage {
        at_light,
        caustic,  // Its first vertex was sharp, so that a light sample is of little use there.
        ordinary,
    };

    Float emission;      // The density of its first ray.
    Float path_tracing;  // Of a hit, and from the first vertex on of a light sample too.
    Float edge;          // Of joining across that last edge, times the pdf at its far end.
    Int kernel = 0;      // How many times the area of its photons is widened eightfold.
    Float connections = 0, merges = 0;
    Int stage = int(at_light);

    /// Of a ball's radius, and of its volume or a disk's area.
    Float kernel_scale() const { return std::bit_cast<Float>((kernel + 127) << 23); }
    Float kernel_gain() const { return square(kernel_scale()) * kernel_scale(); }

    Mask is(Stage which) const { return stage == int(which); }

    Float across(Float pdf) const { return where(pdf > 0, edge / pdf); }

    /// `edge` then lacks the next edge's squared length.
    LightSums after(const VertexDensities& vertex) const {
        const Mask is_first = is(at_light), is_clear = is_sharp(vertex.pdf);
        return {
            .emission = emission,
            .path_tracing = path_tracing + where(is_first, across(vertex.pdf)),
            .edge = vertex.connection,
            .kernel = kernel,
            .connections = connections + where(~is_first, across(vertex.pdf)),
            .merges = where(is_clear, merges) + where(~is_first, vertex.merge),
            .stage = select(is_first, select(is_clear, Int(int(caustic)), int(ordinary)), stage)};
    }
};

/// For the path that two subpaths make. Direct light on the first hit is not for this: the path
/// tracer keeps it.
inline Densities densities_of(const CameraSums& camera, const LightSums& light) {
    const Mask is_direct = light.is(LightSums::at_light);
    const Mask is_caustic = light.is(LightSums::caustic) | (is_direct & is_sharp(camera.pdf));
    const Float across = light.across(camera.pdf);
    const Float later_merges =
        camera.last_merge + where(camera.is(CameraSums::behind_sharp), light.merges);
    return {light.path_tracing + where(is_direct, across), light.emission * camera.lens,
            light.emission * (camera.connections + light.connections + where(~is_direct, across)),
            where(is_caustic, light.emission * (camera.merges + where(~is_direct, later_merges)))};
}

}  // namespace scrim
