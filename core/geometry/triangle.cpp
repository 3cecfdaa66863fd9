#include "core/geometry/triangle.h"

namespace scrim {
namespace {

/// The size of the products inside cross(a, b), which sets the size of its error.
Vec3 cross_magnitude(const Vec3& a, const Vec3& b) {
    return {a.y * b.z + a.z * b.y, a.z * b.x + a.x * b.z, a.x * b.y + a.y * b.x};
}

}  // namespace

Triangle Triangle::gather(const Vertex* vertices, const Face* faces, Int index) {
    const auto corners = gather_record<std::array<Int, 3>>(faces, index);
    const auto vertex = [&](int corner) {
        return gather_record<BasicVertex<Float>>(vertices, corners[corner]);
    };
    return {vertex(0), vertex(1), vertex(2)};
}

Triangle Triangle::gather(const Mesh& mesh, Int index, Float time) {
    const int steps = int(mesh.motion_steps.size());
    if (steps == 0) return gather(mesh.vertices.data(), mesh.faces.data(), index);
    const Float place = saturate(time) * (steps - 1);
    const Int step = min(Int(place), steps - 2);
    const auto at_step = [&](int later) {
        const auto vertex = [&](int corner) {
            return gather_rows<BasicVertex<Float>>([&](int lane) {
                return &mesh.motion_steps[step[lane] + later][mesh.faces[index[lane]][corner]]
                            .position.x;
            });
        };
        return Triangle{vertex(0), vertex(1), vertex(2)};
    };
    const Triangle before = at_step(0), after = at_step(1);
    const Float share = place - Float(step);
    return make_record<Triangle>(
        [&](int word) { return mix(get_word(before, word), get_word(after, word), share); });
}

Surface Triangle::surface_at(const Vec2& weights, Mask has_uvs) const {
    Surface surface;
    const Vec3 edge_b = b.position - a.position;
    const Vec3 edge_c = c.position - a.position;

    // Edges are brought near unit length first: the normal's squared length is a fourth power.
    const Float extent = max_component(max(abs(edge_b), abs(edge_c)));
    const Vec3 unit_b = edge_b / extent;
    const Vec3 unit_c = edge_c / extent;
    const Vec3 across = cross(unit_b, unit_c);
    const Float inverse_area = 1 / max(length(across), 1e-18F);
    surface.normal = across * inverse_area;
    surface.shading_normal = normalize_or(
        a.normal * (1 - weights.x - weights.y) + b.normal * weights.x + c.normal * weights.y,
        surface.normal);

    // The tracer judges the side by dot(cross(edges), corner - origin). Bounding that error axis by
    // axis keeps the error bound tiny on a huge level floor, and large enough on a tilted sliver.
    const Vec3 sensitivity = cross_magnitude(abs(unit_b), abs(unit_c)) * inverse_area;
    const Vec3 coordinates = max(abs(a.position), max(abs(b.position), abs(c.position)));
    const Float largest_coordinate = max_component(coordinates);
    surface.error_bound =
        rounding_error *
        (min(dot(sensitivity, coordinates), 64 * largest_coordinate) + 1e-3F * extent);

    // A point on the very edge could round to the far side of a wall that meets this face there.
    const Float margin = min(rounding_error * largest_coordinate * inverse_area / extent, 0.02F);
    const Vec2 inside{mix(weights.x, Float(1.F / 3), margin),
                      mix(weights.y, Float(1.F / 3), margin)};
    surface.position = a.position + (edge_b * inside.x + edge_c * inside.y);

    const Vec2 uv_b = select(has_uvs, b.uv - a.uv, Vec2{1, 0});
    const Vec2 uv_c = select(has_uvs, c.uv - a.uv, Vec2{0, 1});
    surface.uv = where(has_uvs, a.uv) + uv_b * weights.x + uv_c * weights.y;
    const Float inverse_uv_area = 1 / (uv_b.x * uv_c.y - uv_b.y * uv_c.x);
    surface.dp_du = (edge_b * uv_c.y - edge_c * uv_b.y) * inverse_uv_area;
    surface.dp_dv = (edge_c * uv_b.x - edge_b * uv_c.x) * inverse_uv_area;
    if (const Mask is_mapped = is_finite(inverse_uv_area); !all(is_mapped)) {
        const Frame any_frame = Frame::around(surface.normal);
        surface.dp_du = select(is_mapped, surface.dp_du, any_frame.tangent);
        surface.dp_dv = select(is_mapped, surface.dp_dv, any_frame.bitangent);
    }
    return surface;
}

Vec2 Triangle::weights_of(const Vec3& position) const {
    const Vec3 edge_b = b.position - a.position;
    const Vec3 edge_c = c.position - a.position;
    const Vec3 normal = normalize_or(cross(normalize(edge_b), normalize(edge_c)), {0, 0, 0});
    const Vec3 moment = cross(normal, position - a.position);
    const Float area = dot(normal, cross(edge_b, edge_c));
    return where(area > 0, Vec2{dot(edge_c, moment), -dot(edge_b, moment)} * (1 / area));
}

Vec2 Triangle::weights_along(const Vec3& origin, const Vec3& direction) const {
    const Vec3 edge_b = b.position - a.position;
    const Vec3 edge_c = c.position - a.position;
    const Vec3 moment = cross(direction, origin - a.position);
    const Float scale = 1 / dot(direction, cross(edge_b, edge_c));
    const Float weight_b = saturate(dot(edge_c, moment) * scale);
    return {weight_b, clamp(-dot(edge_b, moment) * scale, 0, 1 - weight_b)};
}

}  // namespace scrim
