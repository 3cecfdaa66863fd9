#include "integrator/shadows.h"

namespace scrim {

Shadows::Shadows(const Scene& scene, bool is_volumetric, int capacity)
    : scene_(scene),
      has_media_(is_volumetric && !scene.media().empty()),
      looks_through_surfaces_(is_volumetric &&
                              std::ranges::any_of(scene.materials(), &Material::is_see_through)),
      waiting_(capacity),
      tracing_(capacity) {}

void Shadows::add(ShadowRay shadow, Mask active) {
    // With no way into another medium the loss is known now, and often spares the ray.
    if (has_media_ && !looks_through_surfaces_)
        shadow.light *= transmittance(scene_.media()[shadow.medium], shadow.ray.reach);
    waiting_.push(shadow, active & ~is_black(shadow.light));
}

int Shadows::trace(FilmTile& film) {
    int rays = 0;
    while (!waiting_.empty()) {
        std::swap(waiting_, tracing_);
        waiting_.clear();
        for (int first = 0; first < tracing_.size(); first += lane_count) {
            const Mask active = first_lanes(tracing_.size() - first);
            const ShadowRay shadow = tracing_.load(first);
            if (looks_through_surfaces_) {
                step(shadow, active, film);
            } else {
                film.deposit(shadow.slot, shadow.light,
                             active & ~scene_.tracer().is_blocked(shadow.ray, active));
            }
        }
        rays += tracing_.size();
    }
    return rays;
}

void Shadows::step(ShadowRay shadow, Mask active, FilmTile& film) {
    const Hit hit = scene_.tracer().intersect(shadow.ray, active);
    if (has_media_) shadow.light *= transmittance(scene_.media()[shadow.medium], hit.distance);
    film.deposit(shadow.slot, shadow.light, active & (hit.shape < 0));
    active &= (hit.shape >= 0) & ~is_black(shadow.light);
    if (none(active)) return;

    const Hit real_hit = repeat_first(active, hit);
    const Surface surface = scene_.geometry().surface_at(real_hit);
    const Vec3 direction = shadow.ray.direction;
    shadow.light *= transparency(surface, real_hit.shape, direction, active);
    shadow.medium =
        scene_.media().entered(shadow.medium, real_hit.shape, dot(direction, surface.normal) > 0);

    // Aimed anew at its end, since lifting it off the surface has moved it aside.
    const Vec3 origin = surface.lifted_towards(direction);
    const Vec3 end = shadow.ray.origin + direction * shadow.ray.reach;
    shadow.ray = shadow_ray_between(origin, end);
    shadow.ray.reach = where(dot(end - origin, direction) > 0, shadow.ray.reach);
    waiting_.push(shadow, active & ~is_black(shadow.light));
}

Rgb Shadows::transparency(const Surface& surface, Int shape, const Vec3& direction, Mask active) {
    Rgb passing(0);
    for_each_distinct(scene_.material_of(shape), active, [&](int index, Mask lanes) {
        const Material& material = *scene_.materials()[index];
        if (!material.is_see_through()) return;
        lobes_.clear();
        material.add_lobes(SurfacePoint::seen_from(-direction, surface), lobes_);
        passing = select(lanes, lobes_.transparency(direction), passing);
    });
    return passing;
}

}  // namespace scrim
