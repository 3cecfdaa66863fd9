#include "integrator/path/shadow_queue.h"

#include "integrator/path/visibility.h"

namespace scrim {

ShadowQueue::ShadowQueue(const Scene& scene, const Sensor& sensor, MediumStacks& medium_stacks,
                         const PathHooks& hooks, const IntegratorSettings& settings, int capacity,
                         Target target)
    : scene_(scene),
      sensor_(sensor),
      medium_stacks_(medium_stacks),
      hooks_(hooks),
      settings_(settings),
      goes_to_lens_(target == Target::lens),
      passes_hidden_lights_(target == Target::lens && settings.hides_emitters),
      crossed_set_(target == Target::lens ? scene.visibility().common_sets().crossed_by_camera
                                          : scene.visibility().common_sets().crossed_by_shadows),
      looks_through_surfaces_(passes_hidden_lights_ || (goes_to_lens_ && scene.culls_backs()) ||
                              (crossed_set_ != 0 && !scene.media().empty()) ||
                              medium_stacks.has_priorities() || is_see_through(scene.traits())),
      waiting_(capacity),
      tracing_(capacity),
      crossing_(looks_through_surfaces_ ? capacity : 0) {
    for (const MaterialPtr& material : scene.materials())
        is_see_through_.push_back(int(is_see_through(material->traits())));
}

void ShadowQueue::add(ShadowRay shadow, Mask active) {
    shadow.medium_stack = medium_stacks_.seen_by(shadow.medium_stack, shadow.ray_mask, active);
    // With no way into another medium the loss is known now, and often spares the ray.
    if (medium_stacks_.has_media() && !looks_through_surfaces_)
        shadow.light *= medium_stacks_.transmittance_in(shadow.medium_stack, shadow.ray, active);
    active &= ~is_black(shadow.light);
    if (hooks_.hits != nullptr && looks_through_surfaces_)
        active &= ~hooks_.hits->split_shadow_rays(shadow, true, waiting_, active);
    // From inside something, a ray most likely has to get out.
    if (const Mask is_inside = active & (shadow.medium_stack != 0);
        looks_through_surfaces_ && any(is_inside)) {
        crossing_.push(shadow, is_inside);
        active &= ~is_inside;
    }
    waiting_.push(shadow, active);
}

int ShadowQueue::trace(const std::function<void(const ShadowRay&, Mask)>& on_arrival) {
    int rays = 0;
    while (!empty()) {
        const bool is_fresh = !waiting_.empty();
        std::swap(is_fresh ? waiting_ : crossing_, tracing_);
        for (int first = 0; first < tracing_.size(); first += lane_count) {
            const Mask active = first_lanes(tracing_.size() - first);
            ShadowRay shadow = tracing_.load(first);
            const Mask arrives = is_fresh ? test_whole_way(shadow, active) : step(shadow, active);
            on_arrival(shadow,
                       scene_.media().has_emission()
                           ? medium_stacks_.holds(shadow.medium_stack, shadow.end_medium(), arrives)
                           : arrives);
            if (hooks_.hits != nullptr && !looks_through_surfaces_)
                hooks_.hits->split_shadow_rays(shadow, false, waiting_, active & ~arrives);
        }
        rays += tracing_.size();
        tracing_.clear();
    }
    return rays;
}

Int ShadowQueue::worlds_of(const ShadowRay& shadow) const {
    return hooks_.hits != nullptr ? worlds_in(shadow.ray_mask) : relit_world;
}

Mask ShadowQueue::is_hidden(Int shape) const {
    return passes_hidden_lights_ ? is_hidden_from_camera(scene_, settings_, shape) : false;
}

/// Any hit is faster to find than the nearest, and most rays meet nothing see-through.
Mask ShadowQueue::test_whole_way(ShadowRay& shadow, Mask active) {
    const Accelerator& accelerator = scene_.accelerator();
    if (!looks_through_surfaces_)
        return active & ~accelerator.is_occluded(shadow.ray, active, shadow.ray_mask);

    Mask crosses = shadow.medium_stack != 0;
    if (const Mask outside = active & ~crosses; any(outside)) {
        const Mask is_stopped = accelerator.is_occluded(
            shadow.ray, outside, shadow.ray_mask, [&](const Hit& hit, Mask lanes) {
                if (goes_to_lens_) lanes &= ~scene_.is_culled(hit, -shadow.ray.direction, lanes);
                crosses |= lanes & ((gather(is_see_through_, scene_.material_of(hit.shape)) != 0) |
                                    is_hidden(hit.shape));
                return lanes;
            });
        active &= crosses | ~is_stopped;
    }
    crossing_.push(shadow, active & crosses);
    return active & ~crosses;
}

Mask ShadowQueue::step(ShadowRay& shadow, Mask active) {
    // A ray in a medium must find its way out, even through a shape that casts no shadow.
    const Int exits = where(shadow.medium_stack != 0, mask_of(crossed_set_, worlds_of(shadow)));
    const Hit hit = scene_.intersect(shadow.ray, active, Accelerator::Bundle::scattered,
                                     shadow.ray_mask | exits, goes_to_lens_ ? -1 : 0);
    if (medium_stacks_.has_media())
        shadow.light *= medium_stacks_.transmittance_in(
            shadow.medium_stack,
            {shadow.ray.origin, shadow.ray.direction, hit.distance, shadow.ray.time}, active);
    const Mask arrives = active & (hit.shape < 0);
    active &= ~arrives & ~is_black(shadow.light);
    if (none(active)) return arrives;

    const Vec3& direction = shadow.ray.direction;
    ShadowRay beyond = shadow;
    Vec3 origin = shadow.ray.origin;
    Hit layer = hit;
    for (Mask lanes = active; any(lanes); lanes &= (layer.shape >= 0) & ~is_black(beyond.light)) {
        const Hit met = repeat_first(lanes, layer);
        HitContext hit_context(scene_, sensor_, shadow.ray, met);
        const Interaction site{hit_context.surface(), met,
                               hit_context.find_coincident(shadow.ray_mask, lanes)};
        layer = beneath(scene_, site, direction);
        attenuate(beyond, site, layer.shape < 0, lanes);
        origin = select(lanes, pass_through(shadow.ray, site).origin, origin);
    }

    // Aimed anew at its end, since lifting it off the surface has moved it aside.
    const Vec3 end = shadow.ray.origin + direction * shadow.ray.t_max;
    beyond.ray = shadow_ray_between(origin, end, shadow.ray.time);
    beyond.ray.t_max = where(dot(end - origin, direction) > 0, beyond.ray.t_max);
    crossing_.push(beyond, active & ~is_black(beyond.light));
    return arrives;
}

void ShadowQueue::attenuate(ShadowRay& shadow, const Interaction& site, Mask is_last, Mask active) {
    const Vec3& direction = shadow.ray.direction;
    const MediumStacks::Boundary boundary =
        medium_stacks_.boundary(shadow.medium_stack, site, direction, active);
    const ShadingContext shading{.outer_ior = boundary.outer_ior,
                                 .mode = ShadingMode::shadow,
                                 .has_transparent_shadows = shadow.passes_glass()};
    const Mask is_unseen =
        crossed_set_ != 0
            ? (gather(scene_.geometry().ray_mask, site.hit.shape) & shadow.ray_mask) == 0
            : false;
    Mask enters = boundary.is_false_intersection & ~is_unseen;
    const Mask is_absent = boundary.is_false_intersection | is_unseen | is_hidden(site.hit.shape);
    is_last &= ~is_unseen | site.surface.is_left_along(direction);
    Rgb passing(where(is_absent, Float(1)));
    for_each_distinct(
        scene_.material_of(site.hit.shape), active & ~is_absent, [&](int index, Mask lanes) {
            const Material& material = *scene_.materials()[index];
            const MaterialTraits& traits = material.traits();
            if (!is_see_through(traits)) return;
            shadow.spare_depth -= where(lanes, Int(cost_of_passing(traits, settings_)));
            lobes_.clear();
            material.add_lobes(SurfacePoint::seen_from(-direction, site.surface, shading), lobes_);
            passing =
                select(lanes & (shadow.spare_depth >= 0), lobes_.transparency(direction), passing);
            enters |= lanes & shading.has_transparent_shadows & traits.replaces_caustics;
        });
    shadow.shape = select(active & is_finite(shadow.light), site.hit.shape, shadow.shape);
    shadow.light *= select(active, passing, Rgb(1));
    shadow.medium_stack = medium_stacks_.behind(shadow.medium_stack, site, direction, enters,
                                                active & is_last & ~is_black(passing));
}

}  // namespace scrim
