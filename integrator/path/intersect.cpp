// Where the rays of the pool end, and how each is to be shaded.
#include "integrator/path/path_rules.h"
#include "integrator/path/visibility.h"
#include "integrator/path/wavefront.h"

namespace scrim {

void Wavefront::intersect_batch(int first, Mask active) {
    const auto bundle = first >= first_camera_path_ ? Accelerator::Bundle::coherent
                                                    : Accelerator::Bundle::scattered;
    TracedPath traced;  // An initialiser that left out the hit would clear the whole record first.
    auto& [path, hit] = traced;
    path = paths_.load(first);
    const Int ray_mask = ray_mask_of(path, active);
    Mask is_in_medium = false;
    if (medium_stacks_.has_media()) {
        is_in_medium = trace_through_media(path, hit, active, bundle, ray_mask);
    } else {
        hit = scene_.intersect(path.ray, active, bundle, ray_mask);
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
    const Coefficients medium = medium_stacks_.medium_at(path.medium_stack);
    const FreeFlight flight(medium, path.throughput);
    const Vec2 u = path.draw(SampleDimension::flight);
    const Float distance = flight.sample(u);
    hit = scene_.intersect(
        {path.ray.origin, path.ray.direction, min(distance, path.ray.t_max), path.ray.time}, active,
        bundle, ray_mask);
    const Mask scatters = (hit.shape < 0) & (distance < path.ray.t_max);
    hit.local.x = select(scatters, medium.anisotropy, hit.local.x);
    Rgb weight(1);
    const Mask scatters_sooner = fly_through_clouds(path, u, hit, weight, active);
    path.throughput *= weight * flight.weight(hit.distance, scatters & ~scatters_sooner);
    return scatters | scatters_sooner;
}

/// Returns the lanes that scatter before the hit, which is then moved there.
Mask Wavefront::fly_through_clouds(const Path& path, const Vec2& u, Hit& hit, Rgb& weight,
                                   Mask active) const {
    Mask scatters = false, is_cut_short = false;
    const auto fly = [&](const Medium& cloud, int order, Mask lanes) {
        const UInt seed = hash(std::bit_cast<UInt>(u.x), std::bit_cast<UInt>(u.y) + order);
        const HeterogeneousMedium::Flight tracked = cloud.heterogeneous->fly(
            {path.ray.origin, path.ray.direction, hit.distance}, path.throughput,
            order == 0 ? u.x : to_unit_interval(seed), seed, lanes);
        weight *= tracked.weight;
        hit.distance = tracked.distance;
        hit.shape = select(tracked.scatters, -1, hit.shape);
        hit.local.x = select(tracked.scatters, cloud.coefficients.anisotropy, hit.local.x);
        scatters |= tracked.scatters;
        is_cut_short |= tracked.scatters & (order > 0);
    };
    medium_stacks_.for_each_cloud(path.medium_stack, active, fly);
    if (none(is_cut_short)) return scatters;

    // The clouds before weighed a longer way, so all fly again, with the same numbers.
    hit.distance *= select(is_cut_short, 1 + rounding_error, 1);
    weight = select(is_cut_short, Rgb(1), weight);
    medium_stacks_.for_each_cloud(path.medium_stack, is_cut_short, fly);
    return scatters;
}

/// Hits at the depth limit are left out, unless they can still give light.
Int Wavefront::keys_for(const Path& path, const Hit& hit) const {
    const Mask is_hit = hit.shape >= 0;
    if (none(is_hit)) return miss_key();
    const Int shape = max(hit.shape, 0);
    const Mask matters = may_scatter(path, settings_) |
                         (medium_stacks_.has_priorities() ||
                          is_free_to_pass(scene_.traits(), settings_) || hooks_.hits != nullptr) |
                         (scene_.light_of(shape) >= 0);
    return select(is_hit, select(matters, scene_.material_of(shape), MaterialSort::left_out),
                  miss_key());
}

}  // namespace scrim
