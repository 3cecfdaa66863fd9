// Which surfaces a ray sees, and how it goes on through those that it does not.
#pragma once

#include "integrator/path/path.h"
#include "scene/geometry/hit_context.h"
#include "scene/shot.h"

namespace scrim {

inline bool is_see_through(const MaterialTraits& traits) {
    return traits.see_through != MaterialTraits::SeeThrough::never;
}

/// The depth that it costs to go straight through a see-through material.
inline int cost_of_passing(const MaterialTraits& traits, const IntegratorSettings& settings) {
    return int(traits.see_through == MaterialTraits::SeeThrough::at_cost_of_depth &&
               !settings.is_volumetric);
}

inline bool is_free_to_pass(const MaterialTraits& traits, const IntegratorSettings& settings) {
    return is_see_through(traits) && cost_of_passing(traits, settings) == 0;
}

/// For `Scene::intersect`.
inline Float view_of(const Path& path) { return where(path.scatterings == 0, Float(1)); }

/// `hide_emitters` hides the shapes of area lights from the camera. It spares emissive materials.
inline Mask is_hidden_from_camera(const Scene& scene, const IntegratorSettings& settings,
                                  Int shape) {
    if (!settings.hides_emitters) return false;
    Mask is_hidden = scene.light_of(shape) >= 0;
    for_each_distinct(scene.material_of(shape), is_hidden, [&](int material, Mask lanes) {
        if (scene.materials()[material]->traits().is_emissive()) is_hidden &= ~lanes;
    });
    return is_hidden;
}

/// Whether the camera gets the light that a shape scatters.
inline Mask is_shaded_for_camera(const Scene& scene, const IntegratorSettings& settings,
                                 Int shape) {
    const Visibility& visibility = scene.visibility();
    const Mask is_shown = ~is_hidden_from_camera(scene, settings, shape);
    if (visibility.is_plain()) return is_shown;
    return is_shown & ~visibility.is_matte(shape) &
           ((visibility.sets_of(shape) & visibility.common_sets().camera) != 0);
}

/// The rest of a ray, from the far side of the surface that it hit.
inline Ray pass_through(const Ray& ray, const Interaction& site) {
    Vec3 origin = site.surface.offset_origin(ray.direction);
    // Among surfaces in one place, it must not come back to where it was.
    const Float gain = dot(origin - ray.origin, ray.direction);
    origin += ray.direction * where(gain <= 0, rounding_error * max_component(abs(origin)) +
                                                   site.surface.error_bound - gain);
    return {origin, ray.direction, ray.t_max - site.hit.distance, ray.time};
}

inline void pass_through(Path& path, const Interaction& site) {
    path.ray = pass_through(path.ray, site);
    path.skipped += site.hit.distance;
}

/// What lies under a surface that a ray goes straight through, in the same place. Its shape may be
/// -1.
inline Hit beneath(const Scene& scene, const Interaction& site, const Vec3& direction) {
    return scene.contacts().beneath(site.hit, site.surface, site.coincident, direction);
}

/// Follows camera rays straight through all that they meet, and returns the number of rays that it
/// took. It calls `on_miss(path, lanes)`, and `on_hit(path, site, lanes)`, which may change the
/// path and returns the lanes that are to go on.
int trace_through_cutouts(const Shot& shot, Path path, Mask active, auto&& on_miss, auto&& on_hit) {
    int rays = 0;
    const int ray_mask = shot.scene.visibility().common_sets().camera;
    for (Hit under{.shape = -1}; any(active);) {
        const Mask travels = under.shape < 0;
        rays += count(active & travels);
        const Hit found = select(travels,
                                 shot.scene.intersect(path.ray, active & travels,
                                                      Accelerator::Bundle::coherent, ray_mask, 1),
                                 under);
        if (const Mask misses = active & (found.shape < 0); any(misses)) on_miss(path, misses);
        active &= found.shape >= 0;
        if (none(active)) break;
        const Hit hit = repeat_first(active, found);
        HitContext hit_context(shot.scene, shot.sensor, path.ray, hit);
        const Interaction site{hit_context.surface(), hit,
                               hit_context.find_coincident(ray_mask, active)};
        active &= on_hit(path, site, active);
        under = beneath(shot.scene, site, path.ray.direction);
        const Path before = path;
        pass_through(path, site);
        if (any(under.shape >= 0)) path = select(under.shape >= 0, before, path);
    }
    return rays;
}

}  // namespace scrim
