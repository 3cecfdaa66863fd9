// Where the rays of the pool end, and how each is to be shaded.
#include "integrator/path/path_rules.h"
#include "integrator/path/wavefront.h"

namespace scrim {

void Wavefront::intersect_batch(int first, Mask active) {
    const auto bundle = first >= first_camera_path_ ? Accelerator::Bundle::coherent
                                                    : Accelerator::Bundle::scattered;
    TracedPath traced;  // An initialiser that left out the hit would clear the whole record first.
    auto& [path, hit] = traced;
    path = paths_.load(first);
    const Int ray_mask = hooks_.hits != nullptr ? hooks_.hits->ray_mask(path, active) : relit_world;
    Mask is_in_medium = false;
    if (medium_stacks_.has_media()) {
        is_in_medium = trace_through_media(path, hit, active, bundle, ray_mask);
    } else {
        hit = scene_.accelerator().intersect(path.ray, active, bundle, ray_mask);
    }
    traced_.store(first, traced);
    Int keys = select(is_in_medium, medium_key(), keys_for(path, hit));
    end_unless(keys != MaterialSort::left_out, PathEnd::max_depth, path, active);
    // The handler gets the path as it set out, before any medium dimmed it.
    if (hooks_.hits != nullptr)
        keys = select(hooks_.hits->after_trace(paths_.load(first), ray_mask, hit, active), keys,
                      MaterialSort::left_out);
    sort_.set_keys(first, keys);
}

/// Returns the lanes that scatter before any surface. Drawing their distance first keeps the rays
/// in a dense medium short, and so cheap.
Mask Wavefront::trace_through_media(Path& path, Hit& hit, Mask active, Accelerator::Bundle bundle,
                                    Int ray_mask) const {
    const FreeFlight flight(medium_stacks_.medium_at(path.medium_stack), path.throughput);
    const Vec2 u = path.draw(SampleDimension::flight);
    const Float distance = flight.sample(u);
    hit = scene_.accelerator().intersect(
        {path.ray.origin, path.ray.direction, min(distance, path.ray.t_max), path.ray.time}, active,
        bundle, ray_mask);
    Mask scatters = (hit.shape < 0) & (distance < path.ray.t_max);
    path.throughput *= flight.weight(hit.distance, scatters);
    medium_stacks_.for_each_cloud(
        path.medium_stack, active, [&](const HeterogeneousMedium& heterogeneous, Mask lanes) {
            const HeterogeneousMedium::Flight tracked = heterogeneous.fly(
                {path.ray.origin, path.ray.direction, hit.distance}, path.throughput, u.x,
                hash(std::bit_cast<UInt>(u.x), std::bit_cast<UInt>(u.y)), lanes);
            path.throughput *= tracked.weight;
            hit.distance = tracked.distance;
            hit.shape = select(tracked.scatters, -1, hit.shape);
            scatters |= tracked.scatters;
        });
    return scatters;
}

/// Hits at the depth limit are left out, unless they can still give light.
Int Wavefront::keys_for(const Path& path, const Hit& hit) const {
    const Mask is_hit = hit.shape >= 0;
    if (none(is_hit)) return miss_key();
    const Int shape = max(hit.shape, 0);
    const Mask matters = may_scatter(path, settings_) |
                         (shadows_.looks_through_surfaces() || hooks_.hits != nullptr) |
                         (scene_.light_of(shape) >= 0);
    return select(is_hit, select(matters, scene_.material_of(shape), MaterialSort::left_out),
                  miss_key());
}

}  // namespace scrim
