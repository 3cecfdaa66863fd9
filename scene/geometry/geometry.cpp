#include "scene/geometry/geometry.h"

#include "core/geometry/triangle.h"
#include "core/runtime/diagnostics.h"

namespace scrim {

void Geometry::start_group() { groups.push_back({.first_shape = int(sizes.size())}); }

void Geometry::add(const Mesh& mesh) {
    if (std::max(
            vertices.size() + mesh.vertices.size() * std::max<size_t>(mesh.motion_steps.size(), 1),
            faces.size() + mesh.faces.size()) > max_mesh_elements) {
        throw InputError({}, "the scene has more than " + std::to_string(max_mesh_elements) +
                                 " vertices or triangles; use instances");
    }
    add_shape({int(vertices.size()), int(faces.size()), int(mesh.has_uvs), -1},
              {int(mesh.vertices.size()), int(mesh.faces.size()),
               std::max(int(mesh.motion_steps.size()), 1)},
              mesh.has_uvs && mesh.has_flipped_v ? -1 : 1);
    has_motion_steps |= !mesh.motion_steps.empty();
    if (mesh.motion_steps.empty())
        vertices.insert(vertices.end(), mesh.vertices.begin(), mesh.vertices.end());
    for (const std::vector<Vertex>& step : mesh.motion_steps)
        vertices.insert(vertices.end(), step.begin(), step.end());
    faces.insert(faces.end(), mesh.faces.begin(), mesh.faces.end());
}

void Geometry::add(const Quadric& quadric) {
    add_shape({0, 0, 0, int(quadrics.size())}, {},
              quadric.form() == Quadric::Form::sphere ? -1 : 1);
    quadrics.push_back(quadric);
}

void Geometry::add(const Curves& added) {
    add_shape({0, 0, 0, -1}, {}, 0);
    curves_of_shape.back() = int(curves.size());
    curves.push_back(added);
}

void Geometry::add_shape(const ShapeEntry<int32_t>& entry, ShapeSize size, float v_sign) {
    ++groups.back().shape_count;
    shapes.push_back(entry);
    sizes.push_back(size);
    curves_of_shape.push_back(-1);
    v_direction.push_back(v_sign);
}

void Geometry::add_instance(int group, const Motion& motion) {
    instance_group.push_back(group);
    instance_to_world.push_back(motion.middle());
    instance_to_local.push_back(inverse(motion.middle()));
    instance_motion.push_back(motion.moves() ? int(motions.size()) : -1);
    if (motion.moves()) motions.push_back(motion);
}

Surface Geometry::surface_at(const Hit& hit) const {
    const auto shape = gather_record<ShapeEntry<Int>>(shapes.data(), hit.shape);
    const Int strands = curves.empty() ? -1 : gather(curves_of_shape, hit.shape);
    const Mask is_mesh = (shape.quadric < 0) & (strands < 0);
    Surface surface = none(is_mesh) ? Surface{}
                                    : triangle_at(shape, where(is_mesh, hit.primitive), hit)
                                          .surface_at(hit.local.xy(), shape.has_uvs != 0);
    for_each_distinct(shape.quadric, shape.quadric >= 0, [&](int index, Mask lanes) {
        surface = select(lanes, quadrics[index].surface_at(hit.local), surface);
    });
    for_each_distinct(strands, strands >= 0, [&](int index, Mask lanes) {
        surface = select(lanes, curves[index].surface_at(where(lanes, hit.primitive), hit.local),
                         surface);
    });
    if (const Mask is_instanced = hit.instance >= 0; any(is_instanced)) {
        const auto [to_world, to_local] = placement_of(hit);
        surface = select(is_instanced, transformed(surface, to_world, to_local), surface);
    }
    return surface;
}

Triangle Geometry::triangle_at(const Hit& hit) const {
    return triangle_at(gather_record<ShapeEntry<Int>>(shapes.data(), hit.shape), hit.primitive,
                       hit);
}

Triangle Geometry::triangle_at(const ShapeEntry<Int>& shape, Int primitive, const Hit& hit) const {
    const auto at_step = [&](Int offset) {
        return Triangle::gather(vertices.data(), faces.data(), shape.first_face + primitive,
                                shape.first_vertex + offset);
    };
    if (!has_motion_steps) return at_step(0);
    const auto [count, face_count, motion_steps] =
        gather_record<std::array<Int, 3>>(sizes.data(), hit.shape);
    const Float place = saturate(hit.time) * Float(motion_steps - 1);
    const Int step = max(min(Int(place), motion_steps - 2), 0);
    const Triangle before = at_step(step * count),
                   after = at_step(min(step + 1, motion_steps - 1) * count);
    const Float share = place - Float(step);
    return make_record<Triangle>(
        [&](int word) { return mix(get_word(before, word), get_word(after, word), share); });
}

Vec3 Geometry::bulge_at(const Hit& hit) const {
    const Mask is_mesh = gather_record<std::array<Int, 3>>(sizes.data(), hit.shape)[1] > 0;
    if (none(is_mesh)) return {0, 0, 0};
    const auto [a, b, c] = triangle_at(repeat_first(is_mesh, hit));
    const std::array weights{1 - hit.local.x - hit.local.y, hit.local.x, hit.local.y};
    const Vec3 point = a.position * weights[0] + b.position * weights[1] + c.position * weights[2];
    const auto rise = [&](const BasicVertex<Float>& corner) {
        return corner.normal * max(dot(corner.position - point, corner.normal), 0);
    };
    return where(is_mesh, placement_of(hit).to_world.vector(
                              rise(a) * weights[0] + rise(b) * weights[1] + rise(c) * weights[2]));
}

Geometry::Placement Geometry::placement_of(const Hit& hit) const {
    const Mask is_instanced = hit.instance >= 0;
    if (none(is_instanced)) return {};
    const Int instance = max(hit.instance, 0);
    Placement placement{gather_record<Affine<Float>>(instance_to_world.data(), instance),
                        gather_record<Affine<Float>>(instance_to_local.data(), instance)};
    if (!motions.empty()) {
        const Int motion = gather(instance_motion, instance);
        for_each_distinct(motion, is_instanced & (motion >= 0), [&](int index, Mask lanes) {
            const Affine<Float> to_world = motions[index].at(hit.time);
            placement = select(lanes, Placement{to_world, inverted(to_world)}, placement);
        });
    }
    return all(is_instanced) ? placement : select(is_instanced, placement, Placement{});
}

}  // namespace scrim
