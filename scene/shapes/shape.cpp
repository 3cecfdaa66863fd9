#include "scene/shapes/shape.h"

namespace scrim {
namespace {

/// Embree leaves out whatever lies beyond about this.
constexpr float largest_coordinate = 1e18F;

ShapeIds read_ids(Parameters& in) {
    ShapeIds ids;
    for (int index = 0; index < id_count; ++index) {
        const std::string name = "id_" + std::to_string(index + 1);
        // The reference lists the first for all.
        if (index > 0 && !in.has(name)) continue;
        const Rgbf color = in.color(
            name, Rgbf(0), ColorUse::reflectance_or_more,
            "Its colour in that layer, in place of the material's. Likewise up to `id_8`.");
        if (in.has(name)) ids[index] = color;
    }
    return ids;
}

}  // namespace

ShapeMaker::ShapeMaker(Parameters& in)
    : in_(in),
      to_world_(in.transform("to_world", "Places the shape.")),
      is_flipped_(in.flag("flip_normals", false, "Swap its front and back.")),
      material_(in.child<Material>("bsdf", "By default diffuse 0.5, or black if the shape glows.")),
      emission_(in.child<Emission>("emitter", "An `area` emitter.")),
      interior_(in.object<Medium>("interior", "medium",
                                  "What lies behind it. In a 0.x file, naming a medium makes "
                                  "`null` the default material.")),
      exterior_(in.object<Medium>("exterior", "medium", "What lies in front of it.")),
      ids_(read_ids(in)) {}

ObjectPtr ShapeMaker::make(Mesh mesh, std::unique_ptr<const LightShape> sampler) const {
    for (const Vertex& vertex : mesh.vertices) {
        if (length(Vec3d(vertex.position)) < largest_coordinate) continue;
        in_.fail("has a NaN, an infinity or a number beyond 1e18 in vertex " +
                 std::to_string(&vertex - mesh.vertices.data()));
    }
    if (is_flipped_) mesh.flip_normals();
    if (glows() && !sampler) sampler = make_mesh_light_shape(mesh);
    return finish(std::move(mesh), std::move(sampler));
}

ObjectPtr ShapeMaker::make(Quadric::Form form, const PreciseTransform& placement) const {
    const Transform whole = (to_world_.as<double>() * placement).as<float>();
    if (!is_invertible(whole)) in_.fail("to_world", "must not flatten the shape");
    const Quadric quadric(form, whole, is_flipped_);
    return finish(quadric, glows() ? make_quadric_light_shape(quadric) : nullptr);
}

ObjectPtr ShapeMaker::finish(std::variant<Mesh, Quadric> form,
                             std::unique_ptr<const LightShape> sampler) const {
    // Shared, so that all the shapes without a material are shaded together.
    static const MaterialPtr grey = make_matte(0.5F);
    static const MaterialPtr black = make_matte(0);
    static const MaterialPtr clear = make_null();
    const bool is_boundary = in_.is_legacy() && (interior_ || exterior_);
    auto shape = std::make_shared<Shape>();
    shape->interior = interior_;
    shape->exterior = exterior_;
    shape->ids = ids_;
    shape->form = std::move(form);
    shape->material = material_ ? material_ : emission_ ? black : is_boundary ? clear : grey;
    if (glows())
        shape->light =
            std::make_shared<AreaLight>(emission_, glowing_material(), std::move(sampler));
    return shape;
}

// clang-format off
PluginList shape_plugins() {
    return {
        SCRIM_PLUGIN(obj_plugin),
        SCRIM_PLUGIN(ply_plugin),
        SCRIM_PLUGIN(serialized_plugin),
        SCRIM_PLUGIN(rectangle_plugin),
        SCRIM_PLUGIN(cube_plugin),
        SCRIM_PLUGIN(disk_plugin),
        SCRIM_PLUGIN(sphere_plugin),
        SCRIM_PLUGIN(cylinder_plugin),
        SCRIM_PLUGIN(shape_group_plugin),
        SCRIM_PLUGIN(instance_plugin),
    };
}
// clang-format on

}  // namespace scrim
