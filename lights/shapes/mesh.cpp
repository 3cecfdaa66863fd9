#include "core/geometry/triangle.h"
#include "core/sampling/distribution.h"
#include "core/sampling/solid_angle.h"
#include "core/sampling/warp.h"
#include "lights/shapes/light_shape.h"

namespace scrim {
namespace {

std::vector<float> face_areas(const Mesh& mesh) {
    std::vector<float> areas;
    areas.reserve(mesh.faces.size());
    for (const Face& face : mesh.faces) areas.push_back(mesh.area_of(face));
    return areas;
}

/// Picks a face by its area, and a point on it by solid angle.
class MeshLightShape final : public LightShape {
public:
    explicit MeshLightShape(const Mesh& mesh) : mesh_(mesh), faces_(face_areas(mesh)) {}

    Sample sample(const Vec3& from, const Vec3& u) const override {
        const auto [face, within] = faces_.sample_keeping_strata(u);
        const Triangle triangle = triangle_at(face.index);
        const SphericalTriangle view = view_of(triangle, from);
        Vec2 weights = square_to_triangle(within.xy());
        if (any(is_near(view))) {
            weights = select(is_near(view), triangle.weights_along(from, view.sample(within.xy())),
                             weights);
        }
        const Surface point = triangle.surface_at(weights, mesh_.has_uvs);
        return {point, pdf(view, face.probability, from, point), face.index};
    }

    Float pdf(const Vec3& from, const Surface& point, Int primitive) const override {
        return pdf(view_of(triangle_at(primitive), from), faces_.probability(primitive), from,
                   point);
    }

    float area() const override { return faces_.row_totals()[0]; }

private:
    Triangle triangle_at(Int index) const {
        return Triangle::gather(mesh_.vertices.data(), mesh_.faces.data(), index);
    }

    static SphericalTriangle view_of(const Triangle& triangle, const Vec3& from) {
        return {triangle.a.position - from, triangle.b.position - from, triangle.c.position - from};
    }

    static Mask is_near(const SphericalTriangle& view) {
        return view.solid_angle() > least_sampled_solid_angle;
    }

    Float pdf(const SphericalTriangle& view, Float face_probability, const Vec3& from,
              const Surface& point) const {
        return select(is_near(view), face_probability / view.solid_angle(),
                      per_steradian(1 / area(), from, point));
    }

    Mesh mesh_;
    Distribution faces_;
};

}  // namespace

std::unique_ptr<const LightShape> make_mesh_light_shape(const Mesh& mesh) {
    return std::make_unique<MeshLightShape>(mesh);
}

}  // namespace scrim
