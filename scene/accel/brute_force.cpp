#include "scene/accel/brute_force.h"

namespace scrim {
namespace {

/// Triangles overlap by this share of their size, so that no ray slips between two.
constexpr float overlap = 1e-6F;

}  // namespace

bool BruteForce::suits(const Geometry& geometry) {
    return geometry.instances.empty() && geometry.curves.empty() && !geometry.has_motion_steps &&
           geometry.triangle_count + 6 * geometry.quadrics.size() <= size_t{12} * lane_count;
}

BruteForce::Patch BruteForce::patch_of(const TriangleCorners& corners, int ray_mask, int facet) {
    const Vec3d first = corners[1] - corners[0], second = corners[2] - corners[0];
    const double area = length(cross(first, second));
    const Vec3d normal = cross(first, second) / area;
    return {Vec3f(corners[0]),
            Vec3f(normal),
            Vec3f(cross(second, normal) / area),
            Vec3f(cross(normal, first) / area),
            ray_mask,
            facet,
            false};
}

std::optional<BruteForce::Patch> BruteForce::pair_of(TriangleCorners first,
                                                     const TriangleCorners& second, int ray_mask,
                                                     int facet) {
    const auto is_shared = [&](const Vec3d& point) {
        return std::ranges::any_of(second,
                                   [&](const Vec3d& own) { return length(own - point) == 0; });
    };
    if (std::ranges::count_if(first, is_shared) != 2) return std::nullopt;
    std::rotate(first.begin(), std::ranges::find_if_not(first, is_shared), first.end());
    Patch patch = patch_of(first, ray_mask, facet);
    patch.is_pair = true;

    // How far the fourth corner is from where a parallelogram has it.
    const Vec3d error = second[0] + second[1] + second[2] + first[0] - (first[1] + first[2]) * 2.;
    const bool fits =
        std::abs(dot(error, Vec3d(patch.normal))) < 5e-8 * length(first[1] - first[2]) &&
        std::abs(dot(error, Vec3d(patch.first_dual))) < overlap / 2 &&
        std::abs(dot(error, Vec3d(patch.second_dual))) < overlap / 2;
    return fits ? std::optional(patch) : std::nullopt;
}

BruteForce::BruteForce(const Geometry& geometry) {
    for (int shape = 0; shape < int(geometry.shapes.size()); ++shape) {
        const auto& entry = geometry.shapes[shape];
        const int ray_mask = geometry.ray_mask[shape];
        if (entry.quadric >= 0)
            rounds_.push_back({geometry.quadrics[entry.quadric], shape, ray_mask});
        std::optional<TriangleCorners> unpaired;
        for (int primitive = 0; primitive < geometry.sizes[shape].faces; ++primitive) {
            const auto [a, b, c] = geometry.corners_of(shape, primitive);
            const TriangleCorners corners{Vec3d(a), Vec3d(b), Vec3d(c)};
            if (length(cross(corners[1] - corners[0], corners[2] - corners[0])) == 0) continue;
            const Patch patch = patch_of(corners, ray_mask, int(facets_.size()));
            facets_.push_back(
                {patch.corner, patch.first_dual, patch.second_dual, shape, primitive});
            if (const auto pair = unpaired ? pair_of(*unpaired, corners, ray_mask, patch.facet - 1)
                                           : std::nullopt) {
                patches_.back() = *pair;
                unpaired.reset();
            } else {
                patches_.push_back(patch);
                unpaired = corners;
            }
        }
    }
}

bool BruteForce::Round::is_missed_by(const Ray& ray) const {
    const Vec3 offset = ray.origin - centre;
    const Float room = squared_radius + 1e-10F * squared_length(offset);
    return all(squared_length(cross(offset, ray.direction)) > room * squared_length(ray.direction));
}

void BruteForce::for_each_crossing(const Ray& ray, Int ray_mask, auto&& visit) const {
    for (const Patch& patch : patches_) {
        const Vec3 offset = ray.origin - patch.corner;
        const Float distance =
            -dot(offset, Vec3(patch.normal)) / dot(ray.direction, Vec3(patch.normal));
        const Mask is_within_reach =
            (distance > 0) & (distance < ray.t_max) & ((ray_mask & patch.ray_mask) != 0);
        const Vec3 point = offset + ray.direction * distance;
        const Float u = dot(point, Vec3(patch.first_dual));
        const Float v = dot(point, Vec3(patch.second_dual));
        const Mask is_inside =
            (min(u, v) > -overlap) & ((patch.is_pair ? max(u, v) : u + v) < 1 + overlap);
        visit(patch.facet + where(u + v > 1, Int(patch.is_pair ? 1 : 0)), distance,
              is_inside & is_within_reach);
    }
}

[[gnu::always_inline]] inline Hit BruteForce::hit_on(Int facet_index, const Ray& ray,
                                                     Float distance) const {
    const auto facet = gather_record<BasicFacet<Float, Int>>(facets_.data(), facet_index);
    const Vec3 point = ray.origin - facet.corner + ray.direction * distance;
    return {facet.shape,
            facet.primitive,
            -1,
            {saturate(dot(point, facet.first_dual)), saturate(dot(point, facet.second_dual)), 0},
            distance,
            ray.time};
}

Hit BruteForce::intersect(Ray ray, Mask active, Int ray_mask) const {
    ray_mask = where(active, ray_mask);
    Int nearest = -1;
    for_each_crossing(ray, ray_mask, [&](Int index, Float distance, Mask lanes) {
        nearest = select(lanes, index, nearest);
        ray.t_max = select(lanes, distance, ray.t_max);
    });
    Hit hit{-1, 0, -1, {0, 0, 0}, ray.t_max};
    if (any(nearest >= 0)) hit = select(nearest >= 0, hit_on(max(nearest, 0), ray, ray.t_max), hit);
    for (const Round& round : rounds_) {
        if (round.is_missed_by(ray)) continue;
        const auto [found, distance, local] =
            round.quadric.intersect(ray.origin, ray.direction, hit.distance);
        hit = select(found & ((ray_mask & round.ray_mask) != 0),
                     Hit{round.shape, 0, -1, local, distance}, hit);
    }
    hit.time = ray.time;
    return hit;
}

Mask BruteForce::is_occluded(const Ray& ray, Mask active, Int ray_mask) const {
    ray_mask = where(active, ray_mask);
    Mask is_occluded = false;
    for_each_crossing(ray, ray_mask, [&](Int, Float, Mask lanes) { is_occluded |= lanes; });
    for (const Round& round : rounds_) {
        if (round.is_missed_by(ray)) continue;
        is_occluded |= round.quadric.intersect(ray.origin, ray.direction, ray.t_max).found &
                       ((ray_mask & round.ray_mask) != 0);
    }
    return is_occluded;
}

Mask BruteForce::is_occluded(const Ray& ray, Mask active, Int ray_mask,
                             const HitFilter& blocks) const {
    ray_mask = where(active, ray_mask);
    Mask is_occluded = false;
    for_each_crossing(ray, ray_mask, [&](Int facet, Float distance, Mask lanes) {
        lanes &= ~is_occluded;
        if (any(lanes)) is_occluded |= lanes & blocks(hit_on(facet, ray, distance), lanes);
    });
    for (const Round& round : rounds_) {
        if (round.is_missed_by(ray)) continue;
        const auto [found, distance, local] =
            round.quadric.intersect(ray.origin, ray.direction, ray.t_max);
        if (const Mask lanes = found & ((ray_mask & round.ray_mask) != 0); any(lanes))
            is_occluded |= lanes & blocks({round.shape, 0, -1, local, distance, ray.time}, lanes);
    }
    return is_occluded;
}

}  // namespace scrim
