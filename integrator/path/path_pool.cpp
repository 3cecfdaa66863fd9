#include "integrator/path/path_pool.h"

#include "integrator/path/visibility.h"

namespace scrim {

PathPool::PathPool(const Shot& shot, const Sensor& sensor)
    : scene_(shot.scene),
      sensor_(sensor),
      settings_(shot.settings),
      paths_(pool_size),
      sort_(medium_key() + 1),
      medium_stacks_(scene_),
      uncovered_(lane_count) {}

Mask PathPool::end_flight(Path& path, Hit& hit, const DrawnFlight& drawn, const MediumHit& segment,
                          Mask active) const {
    const auto& [flight, u, distance, stack] = drawn;
    const Mask scatters = select(hit.shape < 0, path.ray.t_max, hit.distance) > distance;
    hit.shape = select(scatters, -1, hit.shape);
    hit.distance = select(scatters, distance, hit.distance);
    hit.local = select(scatters, std::bit_cast<Vec3>(segment), hit.local);

    Rgb weight(1);
    const Mask scatters_sooner = fly_through_clouds(path, stack, u, hit, weight, active);
    path.throughput *= weight * flight.weight(hit.distance, scatters & ~scatters_sooner);
    return scatters | scatters_sooner;
}

/// Returns the lanes that scatter before the hit, which is then moved there.
Mask PathPool::fly_through_clouds(const Path& path, Int stack, const Vec2& u, Hit& hit, Rgb& weight,
                                  Mask active) const {
    Mask scatters = false, is_cut_short = false;
    const auto fly = [&](const Medium& cloud, int order, Mask lanes) {
        const UInt seed = hash(std::bit_cast<UInt>(u.x), std::bit_cast<UInt>(u.y) + order);
        const HeterogeneousMedium::Flight tracked = cloud.heterogeneous->fly(
            {path.ray.origin, path.ray.direction, hit.distance, path.ray.time}, path.throughput,
            order == 0 ? u.x : to_unit_interval(seed), seed, lanes);
        weight *= tracked.weight;
        hit.distance = tracked.distance;
        hit.shape = select(tracked.scatters, -1, hit.shape);
        hit.local =
            select(tracked.scatters,
                   std::bit_cast<Vec3>(MediumHit{cloud.coefficients.anisotropy, 0, 0}), hit.local);
        scatters |= tracked.scatters;
        is_cut_short |= tracked.scatters & (order > 0);
    };
    medium_stacks_.for_each_cloud(stack, active, fly);
    if (none(is_cut_short)) return scatters;

    // The clouds before weighed a longer way, so all fly again, with the same numbers.
    hit.distance *= select(is_cut_short, 1 + rounding_error, 1);
    weight = select(is_cut_short, Rgb(1), weight);
    medium_stacks_.for_each_cloud(stack, is_cut_short, fly);
    return scatters;
}

/// Goes on as if the surface were not there. Shadow rays pass it too, so they still compete for
/// the light behind it.
void PathPool::continue_straight(Path path, const Interaction& site, Mask enters, Mask active) {
    if (none(active)) return;
    // A new seed, or the numbers beyond would repeat those that led here.
    path.random = path.random.reseeded();
    if (!site.coincident.empty()) {
        const Hit under = beneath(scene_, site, path.ray.direction);
        uncovered_.push({path, under}, active & (under.shape >= 0));
        active &= under.shape < 0;
    }
    pass_through(path, site);
    path.medium_stack =
        medium_stacks_.behind(path.medium_stack, site, path.ray.direction, enters, active);
    paths_.push(path, active);
}

void PathPool::continue_unseen(Path path, const Interaction& site, Mask is_crossed, Mask active) {
    path.random = path.random.reseeded(-4);
    pass_through(path, site);
    const Vec3& direction = path.ray.direction;
    path.ray.origin = select(is_crossed, path.ray.origin, site.surface.offset_origin(-direction));
    // It may have started in a solid that it does not see, but it enters only fogs.
    const Int hidden_fogs = scene_.visibility().common_sets().hidden_fogs;
    const Mask counts = site.surface.is_left_along(direction) |
                        ((scene_.visibility().sets_of(site.hit.shape) & hidden_fogs) != 0);
    path.medium_stack = medium_stacks_.behind(path.medium_stack, {site.surface, site.hit},
                                              direction, false, active & is_crossed & counts);
    paths_.push(path, active);
}

}  // namespace scrim
