#include "scene/geometry/geometry.h"

#include "core/geometry/triangle.h"
#include "core/runtime/diagnostics.h"

namespace scrim {

void Geometry::start_group() { groups.push_back({.first_shape = int(sizes.size())}); }

void Geometry::add(std::shared_ptr<const Mesh> mesh) {
    if ((triangle_count += mesh->faces.size()) > size_t(std::numeric_limits<int32_t>::max()))
        throw InputError({}, "the scene has more than 2^31 triangles; use instances");
    const std::vector<std::vector<Vertex>>& steps = mesh->motion_steps;
    add_shape({int(mesh->has_uvs), -1},
              {int(mesh->vertices.size()), int(mesh->faces.size()), std::max(int(steps.size()), 1)},
              mesh->has_uvs && mesh->has_flipped_v ? -1 : 1);
    has_motion_steps |= !steps.empty();
    arrays.back() = {steps.empty() ? mesh->vertices.data() : steps[0].data(), mesh->faces.data()};
    meshes.back() = std::move(mesh);
}

void Geometry::add(const Quadric& quadric) {
    add_shape({0, int(quadrics.size())}, {}, quadric.form() == Quadric::Form::sphere ? -1 : 1);
    quadrics.push_back(quadric);
}

void Geometry::add(const Curves& added) {
    add_shape({0, -1}, {}, 0);
    curves_of_shape.back() = int(curves.size());
    curves.push_back(added);
}

void Geometry::add_shape(const ShapeEntry<int32_t>& entry, ShapeSize size, float v_sign) {
    ++groups.back().shape_count;
    shapes.push_back(entry);
    sizes.push_back(size);
    static constexpr Face any_face{};
    static const Vertex any_vertex{};
    arrays.push_back({&any_vertex, &any_face});
    meshes.emplace_back();
    curves_of_shape.push_back(-1);
    v_direction.push_back(v_sign);
}

void Geometry::set_instances(InstanceList list) {
    instances = std::move(list);
    instance_to_local.resize(instances.size());
    std::ranges::transform(instances.to_world, instance_to_local.begin(), inverse);
}

Surface Geometry::surface_at(const Hit& hit) const {
    const auto shape = gather_record<ShapeEntry<Int>>(shapes.data(), hit.shape);
    const Int strands = curves.empty() ? -1 : gather(curves_of_shape, hit.shape);
    const Mask is_mesh = (shape.quadric < 0) & (strands < 0);
    Surface surface = none(is_mesh)
                          ? Surface{}
                          : triangle_at(hit.shape, where(is_mesh, hit.primitive), hit.time)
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
    return triangle_at(hit.shape, hit.primitive, hit.time);
}

Triangle Geometry::triangle_at(Int shape, Int primitive, Float time) const {
    std::array<int32_t, lane_count> shape_of, primitive_of;
    shape.store(shape_of.data());
    primitive.store(primitive_of.data());
    std::array<std::array<const float*, lane_count>, 3> rows;
    for (int lane = 0; lane < lane_count; ++lane) {
        const auto [vertices, faces] = arrays[shape_of[lane]];
        for (int corner = 0; corner < 3; ++corner)
            rows[corner][lane] = &vertices[faces[primitive_of[lane]][corner]].position.x;
    }
    const auto vertex = [&](int corner) {
        return gather_rows<BasicVertex<Float>>([&](int lane) { return rows[corner][lane]; });
    };
    Triangle triangle{vertex(0), vertex(1), vertex(2)};
    for_each_distinct(shape, has_motion_steps, [&](int index, Mask lanes) {
        if (sizes[index].motion_steps > 1)
            triangle = select(
                lanes, Triangle::gather(*meshes[index], where(lanes, primitive), time), triangle);
    });
    return triangle;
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
    Placement placement{gather_record<Affine<Float>>(instances.to_world.data(), instance),
                        gather_record<Affine<Float>>(instance_to_local.data(), instance)};
    if (!instances.motions.empty()) {
        const Int motion = gather(instances.motion_numbers, instance);
        for_each_distinct(motion, is_instanced & (motion >= 0), [&](int index, Mask lanes) {
            const Affine<Float> to_world = instances.motions[index].at(hit.time);
            placement = select(lanes, Placement{to_world, inverted(to_world)}, placement);
        });
    }
    return all(is_instanced) ? placement : select(is_instanced, placement, Placement{});
}

}  // namespace scrim
