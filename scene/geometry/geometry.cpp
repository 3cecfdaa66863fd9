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
    add_shape({int(vertices.size()), int(faces.size()), int(mesh.has_uvs), -1},
              {int(mesh.vertices.size()), int(mesh.faces.size())});
    vertices.insert(vertices.end(), mesh.vertices.begin(), mesh.vertices.end());
    faces.insert(faces.end(), mesh.faces.begin(), mesh.faces.end());
}

void Geometry::add(const Quadric& quadric) {
    add_shape({0, 0, 0, int(quadrics.size())}, {});
    quadrics.push_back(quadric);
}

void Geometry::add_shape(const ShapeEntry<int32_t>& entry, ShapeSize size) {
    ++groups.back().shape_count;
    shapes.push_back(entry);
    sizes.push_back(size);
}

void Geometry::add_instance(int group, const Transform& to_world) {
    instance_group.push_back(group);
    instance_to_world.push_back(to_world);
    instance_to_local.push_back(inverse(to_world));
}

Surface Geometry::surface_at(const Hit& hit) const {
    const auto shape = gather_record<ShapeEntry<Int>>(shapes.data(), hit.shape);
    const Mask is_quadric = shape.quadric >= 0;
    Surface surface = all(is_quadric)
                          ? Surface{}
                          : Triangle::gather(vertices.data(), faces.data(),
                                             shape.first_face + hit.primitive, shape.first_vertex)
                                .surface_at(hit.local.xy(), shape.has_uvs != 0);
    for_each_distinct(shape.quadric, is_quadric, [&](int index, Mask lanes) {
        surface = select(lanes, quadrics[index].surface_at(hit.local), surface);
    });
    if (const Mask is_instanced = hit.instance >= 0; any(is_instanced)) {
        surface = select(is_instanced, placed(surface, max(hit.instance, 0)), surface);
    }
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
