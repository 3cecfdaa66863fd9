#include "lights/sampling/light_bounds.h"

namespace scrim {

LightBounds bounds_of(const Mesh& mesh) {
    LightBounds bounds;
    for (const Vertex& vertex : mesh.vertices)
        bounds.centre += vertex.position / float(mesh.vertices.size());
    for (const Vertex& vertex : mesh.vertices)
        bounds.radius = std::max(bounds.radius, length(vertex.position - bounds.centre));
    float area = 0;
    for (const Face& face : mesh.faces) {
        const auto [a, b, c] =
            std::array{mesh.vertices[face[0]], mesh.vertices[face[1]], mesh.vertices[face[2]]};
        const Vec3f across = cross(b.position - a.position, c.position - a.position);
        bounds.facing += across * (dot(across, a.normal) < 0 ? -1.F : 1.F);
        area += length(across);
    }
    bounds.facing = is_finite(bounds.facing / area) ? bounds.facing / area : Vec3f(0, 0, 0);
    return bounds;
}

LightBounds bounds_of(const Quadric& quadric) {
    const Vec3f diagonal = quadric.upper_bound() - quadric.lower_bound();
    const Vec3 normal = quadric.surface_at({0.5F, 0, 0}).normal;
    return {quadric.lower_bound() + diagonal / 2, 0.35F * length(diagonal),
            quadric.form() == Quadric::Form::disk ? Vec3f(normal.x[0], normal.y[0], normal.z[0])
                                                  : Vec3f(0, 0, 0)};
}

}  // namespace scrim
