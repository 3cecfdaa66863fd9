#include "core/geometry/mesh.h"

#include <utility>

namespace scrim {
namespace {

Vec3f unit_or_zero(const Vec3d& v) {
    const Vec3f unit(normalize(v));
    return is_finite(unit) ? unit : Vec3f(0, 0, 0);
}

}  // namespace

Rgb MeshAttribute::at(const Face* faces, Int face, const Vec2& weights) const {
    const auto value = [&](Int index) { return gather_record<Rgb>(values.data(), index); };
    if (is_per_face) return value(face);
    const auto [a, b, c] = gather_record<std::array<Int, 3>>(faces, face);
    return value(a) * (1 - weights.x - weights.y) + value(b) * weights.x + value(c) * weights.y;
}

void Mesh::transform(const Transform& to_world) {
    // Cofactors are the inverse transpose up to a factor, and exist for a flattening map too.
    const PreciseTransform m = to_world.as<double>();
    const PreciseTransform cofactors{
        .x = cross(m.y, m.z), .y = cross(m.z, m.x), .z = cross(m.x, m.y)};
    const double side = m.determinant() < 0 ? -1 : 1;
    for (Vertex& vertex : vertices) {
        vertex.position = Vec3f(m.point(Vec3d(vertex.position)));
        if (has_normals)
            vertex.normal = unit_or_zero(cofactors.vector(Vec3d(vertex.normal)) * side);
    }
}

void Mesh::smooth_normals() {
    discard_normals();
    for (const Face& face : faces) {
        for (int corner = 0; corner < 3; ++corner) {
            Vertex& vertex = vertices[face[corner]];
            const Vec3d to_next(vertices[face[(corner + 1) % 3]].position - vertex.position);
            const Vec3d to_previous(vertices[face[(corner + 2) % 3]].position - vertex.position);
            const Vec3d across = cross(to_next, to_previous);
            vertex.normal +=
                unit_or_zero(across) * float(std::atan2(length(across), dot(to_next, to_previous)));
        }
    }
    for (Vertex& vertex : vertices) vertex.normal = unit_or_zero(Vec3d(vertex.normal));
    has_normals = true;
}

void Mesh::discard_normals() {
    for (Vertex& vertex : vertices) vertex.normal = {0, 0, 0};
    has_normals = false;
}

void Mesh::flip_normals() {
    for (Face& face : faces) std::swap(face[1], face[2]);
    for (Vertex& vertex : vertices) vertex.normal = -vertex.normal;
    for (std::vector<Vertex>& pose : poses) {
        for (Vertex& vertex : pose) vertex.normal = -vertex.normal;
    }
}

float Mesh::area_of(const Face& face) const {
    const Vec3f corner = vertices[face[0]].position;
    return float(0.5 * length(cross(Vec3d(vertices[face[1]].position - corner),
                                    Vec3d(vertices[face[2]].position - corner))));
}

}  // namespace scrim
