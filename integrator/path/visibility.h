// Which surfaces a ray sees, and how it goes on through those that it does not.
#pragma once

#include "integrator/path/path.h"
#include "scene/geometry/hit_context.h"
#include "scene/shot.h"

namespace scrim {

/// Whether shadow rays go on through a material's transparent lobes.
inline bool lets_shadows_through(const MaterialTraits& traits, bool is_volumetric) {
    using enum MaterialTraits::SeeThrough;
    return traits.see_through >= (is_volumetric ? in_volpath : always);
}

/// `hide_emitters` hides the shapes of area lights from the camera. It spares emissive materials.
inline Mask is_hidden_from_camera(const IntegratorSettings& settings, Int light,
                                  bool has_emissive_material) {
    return (light >= 0) & (settings.hides_emitters && !has_emissive_material);
}

/// The rest of a ray, from the far side of the surface that it hit.
inline Ray pass_through(const Ray& ray, const Interaction& site) {
    return {site.surface.offset_origin(ray.direction), ray.direction, ray.t_max - site.hit.distance,
            ray.time};
}

inline void pass_through(Path& path, const Interaction& site) {
    path.ray = pass_through(path.ray, site);
    path.skipped += site.hit.distance;
}

/// Follows camera rays straight through all that they meet, and returns the number of rays that it
/// took. It calls `on_miss(path, lanes)`, and `on_hit(path, site, lanes)`, which may change the
/// path and returns the lanes that are to go on.
int trace_through_cutouts(const Shot& shot, Path path, Mask active, auto&& on_miss, auto&& on_hit) {
    int rays = 0;
    while (any(active)) {
        rays += count(active);
        const Hit found =
            shot.scene.accelerator().intersect(path.ray, active, Accelerator::Bundle::coherent);
        if (const Mask misses = active & (found.shape < 0); any(misses)) on_miss(path, misses);
        active &= found.shape >= 0;
        if (none(active)) break;
        const Hit hit = repeat_first(active, found);
        const HitContext hit_context(shot.scene, shot.sensor, path.ray, hit);
        const Interaction site{hit_context.surface(), hit};
        active &= on_hit(path, site, active);
        pass_through(path, site);
    }
    return rays;
}

}  // namespace scrim
