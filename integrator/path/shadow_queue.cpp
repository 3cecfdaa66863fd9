#include "integrator/path/shadow_queue.h"

#include "integrator/path/visibility.h"

namespace scrim {

ShadowQueue::ShadowQueue(const Scene& scene, const Sensor& sensor, MediumStacks& medium_stacks,
                         const PathHooks& hooks, bool is_volumetric, int capacity)
    : scene_(scene),
      sensor_(sensor),
      medium_stacks_(medium_stacks),
      hooks_(hooks),
      is_volumetric_(is_volumetric),
      looks_through_surfaces_(medium_stacks.has_priorities() ||
                              lets_shadows_through(scene.traits(), is_volumetric)),
      waiting_(capacity),
      tracing_(capacity) {}

void ShadowQueue::add(ShadowRay shadow, Mask active) {
    // With no way into another medium the loss is known now, and often spares the ray.
    if (medium_stacks_.has_media() && !looks_through_surfaces_)
        shadow.light *= medium_stacks_.transmittance_in(shadow.medium_stack, shadow.ray, active);
    active &= ~is_black(shadow.light);
    if (hooks_.hits != nullptr && looks_through_surfaces_)
        active &= ~hooks_.hits->split_shadow_rays(shadow, true, waiting_, active);
    waiting_.push(shadow, active);
}

int ShadowQueue::trace(FilmWriter& film) {
    int rays = 0;
    while (!waiting_.empty()) {
        std::swap(waiting_, tracing_);
        waiting_.clear();
        for (int first = 0; first < tracing_.size(); first += lane_count) {
            const Mask active = first_lanes(tracing_.size() - first);
            ShadowRay shadow = tracing_.load(first);
            const Mask arrives = looks_through_surfaces_
                                     ? step(shadow, active)
                                     : active & ~scene_.accelerator().is_occluded(
                                                    shadow.ray, active, shadow.ray_mask);
            film.resolve(shadow, arrives);
            hooks_.notify(&PathObserver::on_shadow_arrival, shadow, arrives);
            if (hooks_.hits != nullptr && !looks_through_surfaces_)
                hooks_.hits->split_shadow_rays(shadow, false, waiting_, active & ~arrives);
        }
        rays += tracing_.size();
    }
    film.clear_pending();
    return rays;
}

Mask ShadowQueue::step(ShadowRay& shadow, Mask active) {
    const Hit hit = scene_.accelerator().intersect(shadow.ray, active,
                                                   Accelerator::Bundle::scattered, shadow.ray_mask);
    if (medium_stacks_.has_media())
        shadow.light *= medium_stacks_.transmittance_in(
            shadow.medium_stack, {shadow.ray.origin, shadow.ray.direction, hit.distance}, active);
    const Mask arrives = active & (hit.shape < 0);
    active &= ~arrives & ~is_black(shadow.light);
    if (none(active)) return arrives;

    const Hit real_hit = repeat_first(active, hit);
    const HitContext hit_context(scene_, sensor_, shadow.ray, real_hit);
    const Interaction site{hit_context.surface(), real_hit};
    const Vec3& direction = shadow.ray.direction;
    ShadowRay beyond = shadow;
    attenuate(beyond, site, active);

    // Aimed anew at its end, since lifting it off the surface has moved it aside.
    const Vec3 origin = pass_through(shadow.ray, site).origin;
    const Vec3 end = shadow.ray.origin + direction * shadow.ray.t_max;
    beyond.ray = shadow_ray_between(origin, end, shadow.ray.time);
    beyond.ray.t_max = where(dot(end - origin, direction) > 0, beyond.ray.t_max);
    waiting_.push(beyond, active & ~is_black(beyond.light));
    return arrives;
}

void ShadowQueue::attenuate(ShadowRay& shadow, const Interaction& site, Mask active) {
    const Vec3& direction = shadow.ray.direction;
    const MediumStacks::Boundary boundary =
        medium_stacks_.boundary(shadow.medium_stack, site, direction, active);
    const ShadingContext shading{.outer_ior = boundary.outer_ior};
    Mask enters = boundary.is_false_intersection;
    Rgb passing(where(boundary.is_false_intersection, Float(1)));
    for_each_distinct(
        scene_.material_of(site.hit.shape), active & ~boundary.is_false_intersection,
        [&](int index, Mask lanes) {
            const Material& material = *scene_.materials()[index];
            if (!lets_shadows_through(material.traits(), is_volumetric_)) return;
            lobes_.clear();
            material.add_lobes(SurfacePoint::seen_from(-direction, site.surface, shading), lobes_);
            passing =
                select(lanes, lobes_.transparency(direction, shadow.passes_glass != 0), passing);
            if (!material.traits().replaces_caustics) return;
            lanes &= shadow.passes_glass != 0;
            enters |= lanes;
            // No path takes the light that comes this way, so there is none to fraction it with.
            passing *= select(lanes & (shadow.mis_weight > 1e-30F), 1 / shadow.mis_weight, 1);
            shadow.mis_weight = select(lanes, 1, shadow.mis_weight);
        });
    shadow.shape = select(is_finite(shadow.light), site.hit.shape, shadow.shape);
    shadow.light *= passing;
    shadow.medium_stack = medium_stacks_.behind(shadow.medium_stack, site, direction, enters,
                                                active & ~is_black(passing));
}

}  // namespace scrim
