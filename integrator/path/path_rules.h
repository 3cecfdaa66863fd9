// How paths are weighed, limited and ended.
#pragma once

#include "integrator/path/path.h"
#include "scene/shot.h"

namespace scrim {

/// Veach's power heuristic: the weight of the strategy with density `pdf` against its rival.
inline Float mis_weight(Float pdf, Float rival_pdf) {
    return select(rival_pdf > 0, 1 / (1 + square(rival_pdf / pdf)), 1);
}

/// Whether the depth limit leaves room for a segment beyond the one just traced.
inline Mask may_scatter(const Path& path, const IntegratorSettings& settings) {
    if (settings.max_depth == IntegratorSettings::unlimited) return true;
    return path.depth + 1 < settings.max_depth;
}

/// What a shadow ray from the path's next vertex may spend on the surfaces that it passes.
inline Int spare_depth_after(const Path& path, const IntegratorSettings& settings) {
    if (settings.max_depth == IntegratorSettings::unlimited) return std::numeric_limits<int>::max();
    return settings.max_depth - 2 - path.depth;
}

inline ShadingContext shading_for(const Scene& scene, const MaterialTraits& traits) {
    ShadingContext shading = default_shading;  // A copy is faster than an initialiser.
    shading.radiance_ior = traits.radiance_ior;
    shading.scales_radiance = scene.scales_radiance() && !traits.replaces_caustics;
    return shading;
}

/// Beside a leaning shading normal, a reflection may point through the true surface, and would
/// leak.
inline Mask strays_through(const Surface& surface, const Vec3& arriving, const Vec3& leaving) {
    return (dot(leaving, surface.normal) * dot(arriving, surface.normal) > 0) &
           (dot(leaving, surface.shading_normal) * dot(arriving, surface.shading_normal) < 0);
}

/// One factor serves all channels, so the hue stays.
inline Rgb dimmed_to(Float limit, const Rgb& light) {
    const Float brightest = max_channel(light);
    return light * select(brightest > limit, limit / brightest, 1);
}

/// Limits indirect light.
inline Rgb clamped(const Rgb& light, Int scatterings, const IntegratorSettings& settings) {
    if (settings.clamp == 0) return light;
    return dimmed_to(select(scatterings > 1, settings.clamp, infinity), light);
}

/// Deep down even a path that loses no light is at risk, so that all paths end. In milk a thousand
/// steps are ordinary, and ending those early would leave only fireflies.
inline Float best_survival(const Path& path, Mask is_in_medium) {
    return select(is_in_medium, select(path.depth < 1024, 1.F, 0.9995F),
                  select(path.depth < 32, 1.F, 0.98F));
}

/// Russian roulette: the probability that a path goes on. `learnt` is the wish of the
/// `SamplingPolicy`, or below 0 where it has none.
inline Float survival_probability(const Path& path, Float learnt, Mask is_in_medium,
                                  const IntegratorSettings& settings) {
    // What refraction did to the throughput is undone on the way out, so it must not count. The
    // root, and sparing paths above a quarter, gave the least error per ray in the benchmark.
    const Float plain = 2 * sqrt(max_channel(path.throughput) * square(path.eta));
    const Int first_depth =
        select(learnt < 0, Int(settings.roulette_depth), settings.learnt_roulette_depth);
    return select((path.depth >= first_depth) & (path.scatterings > 0),
                  min(select(learnt < 0, plain, learnt), best_survival(path, is_in_medium)), 1);
}

/// Russian roulette for a shadow ray. `rate` is as a `SamplingDecision` has it.
inline Float shadow_ray_probability(const Rgb& light, Float rate) {
    return select(rate > 0, clamp(abs(mean(light)) * rate, 0.02F, 1), 1);
}

}  // namespace scrim
