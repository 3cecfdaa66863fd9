#pragma once

#include <span>

#include "core/color/rgb.h"
#include "core/geometry/surface.h"
#include "core/sampling/sobol.h"
#include "scene/accel/contacts.h"

namespace scrim {

/// What a path may draw random numbers for at a vertex, beside its `VertexSamples`.
enum class SampleDimension { film, lens, flight, material, count };

inline Vec2 draw_at_depth(const Sobol& random, Int depth, SampleDimension purpose) {
    return random.draw_2d(depth * int(SampleDimension::count) + int(purpose));
}

/// All that a path carries from one vertex to the next. What only some scenes need is kept in a
/// `PathColumn`, so that the others do not pay for moving it.
struct Path {
    Ray ray;
    Rgb throughput;
    Float bounce_pdf;  // Of the ray's direction. Zero if light sampling could not have found it.
    // Those that its last vertex took. After a delta lobe, 1 if a shadow ray went the same way.
    Float light_samples;
    Float eta;         // The index of refraction here, relative to that at the camera.
    Int depth;         // Vertices behind it.
    Int scatterings;   // Those of them that it did not simply pass through.
    Float skipped;     // The way from the last of those to the ray's origin, if MIS spans it.
    Int medium_stack;  // As `MediumStacks` numbers it.
    Int id;            // Counted within its work unit.
    Int region;        // Of the last vertex, as the `SamplingPolicy` divides space.
    // How many like it a camera ray is expected to leave, after splitting and Russian roulette.
    Float split_factor;
    Sobol random;

    /// From the last vertex at which it scattered.
    Ray whole_ray() const {
        return {ray.origin - ray.direction * skipped, ray.direction, infinity, ray.time};
    }

    VertexSamples draw() const { return random.draw_for_vertex(depth); }

    Vec2 draw(SampleDimension purpose) const { return draw_at_depth(random, depth, purpose); }

    /// Numbers that nothing else uses.
    Vec2 draw_for_aovs() const { return random.draw_2d(-1 - depth); }
};

struct TracedPath {
    Path path;
    Hit hit;
};

/// Where a path scatters: on a shape, or in a medium, where the shape is -1.
struct Interaction {
    const Surface& surface;
    const Hit& hit;
    std::span<const CoincidentHit> coincident = {};
};

/// Light that reaches the film unless something blocks the ray.
struct ShadowRay {
    Ray ray;
    Rgb light;
    Float mis_weight;  // It is already in the light.
    Int terms;         // What the two calls below read, in one word.
    Int spare_depth;   // For the surfaces that cost some to pass.
    Int medium_stack;
    Int ray_mask;
    Int id;
    Int shape;    // The last one that weighed the light; -1 for none.
    Int pending;  // From `FilmWriter::defer`.

    /// Whether `transparent_shadows` lets it through.
    Mask passes_glass() const { return (terms & 1) != 0; }

    /// The glowing medium that it must end in, or the vacuum if it need not.
    Int end_medium() const { return terms >> 1; }
    void end_in(Int medium) { terms += medium << 1; }
};

/// The far end's rounding grows with the distance, on top of any error bound that it has.
inline Ray shadow_ray_between(const Vec3& origin, const Vec3& end, Float time) {
    const Float distance = length(end - origin);
    return {origin, (end - origin) / distance, distance * (1 - 16 * rounding_error), time};
}

}  // namespace scrim
