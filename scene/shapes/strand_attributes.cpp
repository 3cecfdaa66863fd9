#include "scene/shapes/strand_attributes.h"

#include "scene/accel/nearest_point.h"
#include "scene/dicing/diced_surface.h"

namespace scrim {
namespace {

/// That far along each segment.
std::vector<Vec3f> centres_at(const Curves& curves, float along) {
    const int count = int(curves.strands.size());
    std::vector<Vec3f> centres(count);
    for (int first = 0; first < count; first += lane_count) {
        const Vec3 centre =
            curves.sweep_at(min(lane_index() + first, count - 1), along).sphere.position;
        for_each_lane(first_lanes(count - first),
                      [&](int lane) { centres[first + lane] = lane_of(centre, lane); });
    }
    return centres;
}

/// One that is diced gets triangles of its own here, so that the uvs do not follow the view.
Mesh whole_mesh_of(std::span<const ShapePtr> scalp) {
    constexpr double enough_triangles = 1e5;
    std::vector<ShapeGeometryPtr> parts;
    if (const DicedSurface* surface = scalp[0]->surface.get()) {
        DicingRate rate{.level = 1};
        while (rate.level < 8 && estimate_triangles(surface->cage->cage, rate) < enough_triangles)
            ++rate.level;
        if (!surface->follows_view) rate.level = std::min(rate.level, surface->rate.level);
        parts = surface->make_parts(rate);
    } else {
        std::ranges::transform(scalp, std::back_inserter(parts), &Shape::geometry);
    }
    Mesh whole;
    for (const ShapeGeometryPtr& part : parts)
        whole.append({part->mesh()->vertices, part->mesh()->faces});
    return whole;
}

std::vector<Vec2f> uvs_near(std::span<const ShapePtr> scalp, const std::vector<Vec3f>& points) {
    std::vector<Vec2f> uvs;
    uvs.reserve(points.size());
    if (scalp[0]->geometry->mesh() != nullptr) {
        const Mesh mesh = whole_mesh_of(scalp);
        for (const auto& [face, weights] : nearest_points(mesh, points)) {
            const auto [a, b, c] = mesh.faces[face];
            uvs.push_back(mesh.vertices[a].uv * (1 - weights.x - weights.y) +
                          mesh.vertices[b].uv * weights.x + mesh.vertices[c].uv * weights.y);
        }
        return uvs;
    }
    const auto& quadric = std::get<Quadric>(scalp[0]->geometry->form());
    for (const Vec3f& point : points) {
        const Vec2 uv = quadric.surface_at(quadric.to_local(point)).uv;
        uvs.push_back({uv.x[0], uv.y[0]});
    }
    return uvs;
}

}  // namespace

Primvar strand_positions(const Curves& curves) {
    const std::vector<Vec3f> starts = centres_at(curves, 0), ends = centres_at(curves, 1);
    std::vector<float> lengths(curves.strands.back() + 1);
    Primvar positions{Primvar::Interpolation::along_segment, std::vector<Rgbf>(starts.size())};
    for (size_t segment = 0; segment < starts.size(); ++segment) {
        float& gone = lengths[curves.strands[segment]];
        positions.values[segment] = {gone, gone + length(ends[segment] - starts[segment]), 0};
        gone = positions.values[segment].g;
    }
    for (size_t segment = 0; segment < starts.size(); ++segment)
        positions.values[segment] *= 1 / std::max(lengths[curves.strands[segment]], 1e-30F);
    return positions;
}

Primvar scalp_uvs(const Curves& curves, std::span<const ShapePtr> scalp) {
    const std::vector<Vec3f> starts = centres_at(curves, 0);
    std::vector<Vec3f> roots(curves.strands.back() + 1);
    for (size_t segment = starts.size(); segment-- > 0;)
        roots[curves.strands[segment]] = starts[segment];
    const std::vector<Vec2f> uvs = uvs_near(scalp, roots);
    Primvar primvar{Primvar::Interpolation::uniform};
    primvar.values.reserve(starts.size());
    for (const int32_t strand : curves.strands)
        primvar.values.emplace_back(uvs[strand].x, uvs[strand].y, 0);
    return primvar;
}

}  // namespace scrim
