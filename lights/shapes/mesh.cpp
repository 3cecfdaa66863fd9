#include "core/geometry/triangle.h"
#include "core/sampling/distribution.h"
#include "core/sampling/solid_angle.h"
#include "core/sampling/warp.h"
#include "lights/sampling/light_bounds.h"
#include "lights/shapes/light_shape.h"

namespace scrim {
namespace {

std::vector<float> face_areas(const Mesh& mesh) {
    std::vector<float> areas;
    areas.reserve(mesh.faces.size());
    for (const Face& face : mesh.faces) areas.push_back(mesh.area_of(face));
    return areas;
}

/// The corner opposite the shortest edge.
int sharpest_corner(const Mesh& mesh, const Face& face) {
    return std::ranges::min(std::array{0, 1, 2}, {}, [&](int corner) {
        return squared_length(mesh.vertices[face[(corner + 1) % 3]].position -
                              mesh.vertices[face[(corner + 2) % 3]].position);
    });
}

/// Three numbers, each moved on by `steps` places, which is from 0 to 3.
Vec3 rotated(const Vec3& v, Int steps) {
    return select(steps == 1, Vec3(v.z, v.x, v.y), select(steps == 2, Vec3(v.y, v.z, v.x), v));
}

/// Picks a face by its area, and a point on it by solid angle.
class MeshLightShape final : public LightShape {
public:
    explicit MeshLightShape(const Mesh& mesh)
        : mesh_(mesh), areas_(face_areas(mesh)), faces_(areas_) {
        apexes_.reserve(mesh.faces.size());
        for (const Face& face : mesh.faces) apexes_.push_back(sharpest_corner(mesh, face));
    }

    Sample sample(const Vec3& from, const Vec3& u) const override {
        return sample_at(from, u, 0.5F);
    }
    Float pdf(const Vec3& from, const Surface& point, Int primitive) const override {
        return pdf_at(from, point, primitive, 0.5F);
    }
    bool deforms() const override { return !mesh_.motion_steps.empty(); }

    Sample sample_at(const Vec3& from, const Vec3& u, Float time) const override {
        const auto [face, within] = faces_.sample_keeping_strata(u);
        const Triangle triangle = Triangle::gather(mesh_, face.index, time);
        const SphericalTriangle view = view_of(triangle, from);
        Vec2 weights = square_to_triangle(within.xy());
        if (any(is_near(view))) {
            weights = select(is_near(view), triangle.weights_along(from, view.sample(within.xy())),
                             weights);
        }
        const Surface point = triangle.surface_at(weights, mesh_.has_uvs);
        return {point, pdf(triangle, view, face.probability, from, point), face.index};
    }

    Float pdf_at(const Vec3& from, const Surface& point, Int primitive, Float time) const override {
        const Triangle triangle = Triangle::gather(mesh_, primitive, time);
        return pdf(triangle, view_of(triangle, from), faces_.probability(primitive), from, point);
    }

    float area() const override { return faces_.row_totals()[0]; }

    // A chart's x runs away from the face's sharpest corner, so a sliver is cut across.

    std::vector<Vec2f> chart_extents() const override {
        std::vector<Vec2f> extents;
        extents.reserve(mesh_.faces.size());
        for (size_t face = 0; face < mesh_.faces.size(); ++face) {
            const auto corner = [&](int step) {
                return mesh_.vertices[mesh_.faces[face][(apexes_[face] + step) % 3]].position;
            };
            extents.push_back(areas_[face] > 0
                                  ? Vec2f{length(mix(corner(1), corner(2), 0.5F) - corner(0)),
                                          0.5F * length(corner(2) - corner(1))}
                                  : Vec2f{0, 0});
        }
        return extents;
    }

    ChartPoint point_at(const ChartSpot& spot) const override {
        const Float away = safe_sqrt(spot.at.x);
        const Vec3 weights = rotated({1 - away, away * (1 - spot.at.y), away * spot.at.y},
                                     gather(apexes_, spot.chart));
        return {triangle_at(spot.chart).surface_at({weights.y, weights.z}, mesh_.has_uvs),
                gather(areas_, spot.chart)};
    }

    std::pair<ChartSpot, Float> spot_of(const Surface& point, Int primitive) const override {
        const auto [b, c] = triangle_at(primitive).weights_of(point.position);
        const Vec3 weights = rotated({1 - b - c, b, c}, 3 - gather(apexes_, primitive));
        const Float away = weights.y + weights.z;
        return {{primitive, {square(away), weights.z / away}}, gather(areas_, primitive)};
    }

private:
    /// A few faces of a compact shape are better sampled by their solid angles.
    bool needs_patches() const override {
        return !deforms() &&
               (mesh_.faces.size() > 32 || square(bounds_of(mesh_).radius) > 4 * area());
    }

    Triangle triangle_at(Int index) const {
        return Triangle::gather(mesh_.vertices.data(), mesh_.faces.data(), index);
    }

    static SphericalTriangle view_of(const Triangle& triangle, const Vec3& from) {
        return {triangle.a.position - from, triangle.b.position - from, triangle.c.position - from};
    }

    static Mask is_near(const SphericalTriangle& view) {
        return view.solid_angle() > least_sampled_solid_angle;
    }

    Float pdf(const Triangle& triangle, const SphericalTriangle& view, Float face_probability,
              const Vec3& from, const Surface& point) const {
        const auto& [a, b, c] = triangle;
        const Float area_pdf =
            deforms() ? 2 * face_probability /
                            length(cross(b.position - a.position, c.position - a.position))
                      : 1 / area();
        return select(is_near(view), face_probability / view.solid_angle(),
                      per_steradian(area_pdf, from, point));
    }

    Mesh mesh_;
    std::vector<float> areas_;
    std::vector<int32_t> apexes_;
    Distribution faces_;
};

}  // namespace

std::unique_ptr<const LightShape> make_mesh_light_shape(const Mesh& mesh) {
    return std::make_unique<MeshLightShape>(mesh);
}

}  // namespace scrim
