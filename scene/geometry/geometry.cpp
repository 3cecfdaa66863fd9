#include "scene/geometry/geometry.h"

#include "core/geometry/triangle.h"
#include "core/io/error.h"

namespace scrim {

void Geometry::start_group() { groups.push_back({.first_shape = int(sizes.size())}); }

void Geometry::add(const Mesh& mesh) {
    if (std::max(vertices.size() + mesh.vertices.size(), faces.size() + mesh.faces.size()) >
        max_mesh_elements) {
        throw InputError({}, "the scene has more than " + std::to_string(max_mesh_elements) +
                                 " vertices or triangles; use instances");
    }
    add_shape({int(mesh.vertices.size()), int(mesh.faces.size())}, mesh.has_uvs, -1);
    first_vertex.back() = int32_t(vertices.size());
    first_face.back() = int32_t(faces.size());
    vertices.insert(vertices.end(), mesh.vertices.begin(), mesh.vertices.end());
    faces.insert(faces.end(), mesh.faces.begin(), mesh.faces.end());
}

void Geometry::add(const Quadric& quadric) {
    add_shape({}, false, int(quadrics.size()));
    quadrics.push_back(quadric);
}

void Geometry::add_shape(ShapeSize size, bool is_mapped, int quadric) {
    ++groups.back().shape_count;
    sizes.push_back(size);
    has_uvs.push_back(is_mapped ? 1 : 0);
    quadric_index.push_back(quadric);
    // A quadric's lanes go through the triangle code too, and harmlessly read the first face.
    first_vertex.push_back(0);
    first_face.push_back(0);
}

void Geometry::add_instance(int group, const Transform& to_world) {
    instance_group.push_back(group);
    instance_to_world.push_back(to_world);
    instance_to_local.push_back(inverse(to_world));
}

Surface Geometry::surface_at(const Hit& hit) const {
    Surface surface = surface_in_group(hit);
    if (const Mask is_instanced = hit.instance >= 0; any(is_instanced)) {
        surface = select(is_instanced, placed(surface, max(hit.instance, 0)), surface);
    }
    return surface;
}

Surface Geometry::surface_in_group(const Hit& hit) const {
    const auto of_shape = [&](const std::vector<int32_t>& column) {
        return gather(column.data(), hit.shape);
    };
    const Int quadric = quadrics.empty() ? -1 : of_shape(quadric_index);
    Surface surface = all(quadric >= 0) ? Surface{}
                                        : Triangle::gather(vertices.data(), faces.data(),
                                                           of_shape(first_face) + hit.primitive,
                                                           of_shape(first_vertex))
                                              .surface_at(hit.local.xy(), of_shape(has_uvs) != 0);
    for_each_distinct(quadric, quadric >= 0, [&](int index, Mask lanes) {
        surface = select(lanes, quadrics[index].surface_at(hit.local), surface);
    });
    return surface;
}

Surface Geometry::placed(const Surface& surface, Int instance) const {
    const auto to_world = gather_record<Affine<Float>>(instance_to_world.data(), instance);
    const auto to_local = gather_record<Affine<Float>>(instance_to_local.data(), instance);
    const Vec3 normal = to_local.transposed(surface.normal);
    const Float stretch = 1 / length(normal);
    const Affine<Float> magnitudes{abs(to_world.x), abs(to_world.y), abs(to_world.z),
                                   abs(to_world.origin)};
    return {.position = to_world.point(surface.position),
            .normal = normal * stretch,
            .shading_normal = normalize(to_local.transposed(surface.shading_normal)),
            .uv = surface.uv,
            .dp_du = to_world.vector(surface.dp_du),
            .dp_dv = to_world.vector(surface.dp_dv),
            .clearance = surface.clearance * stretch +
                         clearance_for(normal * stretch, magnitudes.point(abs(surface.position)))};
}

}  // namespace scrim
