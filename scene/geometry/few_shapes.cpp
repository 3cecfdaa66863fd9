#include "scene/geometry/few_shapes.h"

namespace scrim {
namespace {

/// Triangles overlap by this share of their size, so that no ray slips between two.
constexpr float overlap = 1e-6F;

}  // namespace

bool FewShapes::suits(const Geometry& geometry) {
    return geometry.instance_group.empty() && geometry.curves.empty() && !geometry.has_poses &&
           geometry.faces.size() + 6 * geometry.quadrics.size() <= size_t{12} * lane_count;
}

FewShapes::FewShapes(const Geometry& geometry) {
    for (int shape = 0; shape < int(geometry.shapes.size()); ++shape) {
        const auto& entry = geometry.shapes[shape];
        if (entry.quadric >= 0)
            rounds_.push_back({geometry.quadrics[entry.quadric], shape, geometry.worlds[shape]});
        for (int primitive = 0; primitive < geometry.sizes[shape].faces; ++primitive) {
            const auto corner = [&](int index) {
                return Vec3d(geometry
                                 .vertices[entry.first_vertex +
                                           geometry.faces[entry.first_face + primitive][index]]
                                 .position);
            };
            const Vec3d first = corner(1) - corner(0);
            const Vec3d second = corner(2) - corner(0);
            const double area = length(cross(first, second));
            if (area == 0) continue;
            const Vec3d normal = cross(first, second) / area;
            const int index = int(facets_.size());
            facets_.push_back({Vec3f(corner(0)), Vec3f(cross(second, normal) / area),
                               Vec3f(cross(normal, first) / area), shape, primitive});

            const bool is_in_last_plane = index > 0 && facets_[index - 1].shape == shape &&
                                          length(Vec3d(planes_.back().corner) - corner(0)) == 0 &&
                                          length(Vec3d(planes_.back().normal) - normal) < 1e-7;
            if (!is_in_last_plane)
                planes_.push_back(
                    {Vec3f(corner(0)), Vec3f(normal), geometry.worlds[shape], index, index});
            ++planes_.back().end;
        }
    }
}

void FewShapes::for_each_crossing(const Ray& ray, Int worlds, auto&& visit) const {
    for (const Plane& plane : planes_) {
        const Vec3 offset = ray.origin - plane.corner;
        const Float distance =
            -dot(offset, Vec3(plane.normal)) / dot(ray.direction, Vec3(plane.normal));
        const Mask is_within_reach =
            (distance > 0) & (distance < ray.reach) & ((worlds & plane.worlds) != 0);
        const Vec3 point = offset + ray.direction * distance;
        for (int index = plane.first; index < plane.end; ++index) {
            const Float u = dot(point, Vec3(facets_[index].first_dual));
            const Float v = dot(point, Vec3(facets_[index].second_dual));
            visit(index, distance, is_within_reach & (min(min(u, v), 1 - u - v) > -overlap));
        }
    }
}

Hit FewShapes::intersect(Ray ray, Mask active, Int worlds) const {
    worlds = where(active, worlds);
    Int nearest = -1;
    for_each_crossing(ray, worlds, [&](int index, Float distance, Mask lanes) {
        nearest = select(lanes, index, nearest);
        ray.reach = select(lanes, distance, ray.reach);
    });
    Hit hit{-1, 0, -1, {0, 0, 0}, ray.reach};
    if (any(nearest >= 0)) {
        const auto facet = gather_record<BasicFacet<Float, Int>>(facets_.data(), max(nearest, 0));
        const Vec3 point = ray.origin - facet.corner + ray.direction * ray.reach;
        hit = select(nearest >= 0,
                     Hit{facet.shape,
                         facet.primitive,
                         -1,
                         {saturate(dot(point, facet.first_dual)),
                          saturate(dot(point, facet.second_dual)), 0},
                         ray.reach},
                     hit);
    }
    for (const Round& round : rounds_) {
        const auto [found, distance, local] =
            round.quadric.intersect(ray.origin, ray.direction, hit.distance);
        hit = select(found & ((worlds & round.worlds) != 0),
                     Hit{round.shape, 0, -1, local, distance}, hit);
    }
    return hit;
}

Mask FewShapes::is_blocked(const Ray& ray, Mask active, Int worlds) const {
    worlds = where(active, worlds);
    Mask is_blocked = false;
    for_each_crossing(ray, worlds, [&](int, Float, Mask lanes) { is_blocked |= lanes; });
    for (const Round& round : rounds_)
        is_blocked |= round.quadric.intersect(ray.origin, ray.direction, ray.reach).found &
                      ((worlds & round.worlds) != 0);
    return is_blocked;
}

}  // namespace scrim
