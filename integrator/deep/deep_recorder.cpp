#include "integrator/deep/deep_recorder.h"

namespace scrim {

void DeepRecorder::add_ray(const Path& path, const Rgb& arriving, const Hit& hit, Mask scatters,
                           Mask active) {
    if (none(active &= path.scatterings == 0)) return;
    const Float before = mean(path.throughput), after = mean(arriving);
    add(path.id, -before, Rgb(0), active);

    const Ray& ray = path.ray;
    const auto place_at = [&](Float distance, Mask is_in_medium) {
        return deep_place_of(camera_, ray.origin + ray.direction * distance, is_in_medium);
    };
    if (const Mask is_dimmed = active & (abs(after - before) > 1e-5F * before); any(is_dimmed)) {
        // What a medium absorbed lies at a point of the way, drawn as if it were even.
        const Float left = clamp(after / before, 1e-30F, 0.999F);
        const Float share = log(1 - path.draw_for_aovs().y * (1 - left)) / log(left);
        tile_.add_deep(path.id, place_at(hit.distance * saturate(share), true), before - after,
                       Rgb(0), is_dimmed);
    }
    places_.set(path.id, place_at(hit.distance, scatters), active);
    add(path.id, after, Rgb(0), active);
}

/// An equiangular sample lies elsewhere in the medium than its path does.
void DeepRecorder::defer(const Path& path, const ShadowRay* shadow) {
    Float place = places_[path.id];
    if (shadow != nullptr)
        place = select((path.scatterings == 0) & (shadow->shape < 0),
                       deep_place_of(camera_, shadow->ray.origin, true), place);
    pending_.resize(pending_.size() + lane_count);
    place.store(&pending_[pending_.size() - lane_count]);
}

void DeepRecorder::resolve(const ShadowRay& shadow, const Rgb& light, Mask active) {
    if (any(active))
        tile_.add_deep(shadow.id, gather(pending_.data(), where(active, shadow.pending)), 0, light,
                       active);
}

}  // namespace scrim
