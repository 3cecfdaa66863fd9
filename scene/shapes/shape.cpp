#include "scene/shapes/shape.h"

#include "core/io/text.h"
#include "scene/media/medium_emission.h"
#include "scene/prelit/proxy_material.h"

namespace scrim {
namespace {

void check_positions(const Parameters& in, const auto& vertices) {
    for (const auto& vertex : vertices) {
        if (length(Vec3d(vertex.position)) < largest_coordinate) continue;
        const char* source = in.has("filename")    ? "filename"
                             : in.has("positions") ? "positions"
                                                   : "to_world";
        in.fail(source, "gives a NaN, an infinity or a number beyond 1e18 in vertex " +
                            std::to_string(&vertex - vertices.data()));
    }
}

bool has_area(Quadric::Form form, const Transform& placement) {
    if (form == Quadric::Form::disk) return rank_of({placement.x, placement.y, {0, 0, 0}}) == 2;
    return rank_of(placement) >= 2 && (form == Quadric::Form::sphere || length(placement.z) > 0);
}

/// Without the scale, which must not squeeze a beam. It keeps +x as far as it can. Its +z
/// follows the normal of a flat shape.
Transform rotation_of(const Transform& to_world, bool is_flipped) {
    const Transform solid = thickened(to_world, extent_of(to_world));
    const Vec3f z = normalize(solid.z) * (is_flipped ? -1.F : 1.F),
                x = normalize(solid.x - z * dot(solid.x, z));
    const Transform rotation{x, cross(z, x) * (solid.determinant() < 0 ? -1.F : 1.F), z};
    return is_finite(rotation) ? rotation : Transform{};
}

std::map<std::string, bool> instance_attributes_in(const PrimvarRequests& needs) {
    std::map<std::string, bool> attributes;
    for (const bool is_required : {false, true}) {
        for (const std::string& name : is_required ? needs.required : needs.optional) {
            if (name.starts_with(instance_prefix)) attributes[name] = is_required;
        }
    }
    return attributes;
}

ShapeIds read_ids(Parameters& in) {
    ShapeIds ids;
    for (int index = 0; index < id_count; ++index) {
        const std::string name = "id_" + std::to_string(index + 1);
        const Rgbf color = in.color(
            name, Rgbf(0), ColorUse::reflectance_or_more,
            index > 0
                ? ""
                : "Its colour in that layer, in place of the material's. Likewise up to `id_8`.");
        if (in.has(name)) ids[index] = color;
    }
    return ids;
}

void check_light_groups(const Parameters& in, const Emission* emission,
                        const MaterialTraits& material) {
    const std::string& kept =
        (emission != nullptr ? emission->controls.group : material.light_group).name;
    for (const LightGroup& other :
         {material.light_group, material.overruled_group.value_or(material.light_group)}) {
        if (other.name == kept) continue;
        const auto shown = [](const std::string& name) {
            return in_quotes(name.empty() ? "default" : name);
        };
        return in.warn("has one light group, so the light of " + shown(other.name) + " goes to " +
                       shown(kept));
    }
}

}  // namespace

Shape Shape::over(ShapeGeometryPtr other, float area) const {
    Shape shape = *this;
    shape.geometry = std::move(other);
    shape.primvars = shape.geometry->primvars();
    shape.surface = nullptr;
    if (!light) return shape;
    LightPlacement placement = light->placement();
    placement.mesh = shape.geometry->shared_mesh();
    placement.primvars = shape.primvars;
    placement.area = area;
    shape.light = light->over(shape.geometry->light_shape(), shape.geometry->light_bounds(),
                              std::move(placement));
    return shape;
}

ObjectPtr ShapeMaker::one_or_list(std::vector<ShapePtr> shapes) {
    if (shapes.size() == 1) return shapes[0];
    const auto list = std::make_shared<ShapeList>();
    list->shapes = std::move(shapes);
    return list;
}

ShapeMaker::ShapeMaker(Parameters& in)
    : in_(in),
      motion_(in.motion("to_world", "Places the shape.")),
      parts_(motion_.moves() ? motion_.invertible_parts() : std::vector<Motion>()),
      to_world_(parts_.empty() ? motion_.middle() : motion_.rest()),
      is_flipped_(in.flag("flip_normals", false, "Swap its front and back.")),
      material_(in.child<Material>("bsdf", "By default diffuse 0.5, or black with an emitter.")),
      is_clear_by_default_(in.choice("default_bsdf", "diffuse", {"diffuse", "null"},
                                     "Its material if it holds no bsdf and no emitter.") == 1),
      emission_(in.child<Emission>("emitter", "An `area` emitter.")),
      interior_(in.object<Medium>("interior", "medium", "What lies behind it.")),
      exterior_(in.object<Medium>("exterior", "medium", "What lies in front of it.")),
      ids_(read_ids(in)),
      role_(read_role(in,
                      "that of its emitter, `real` with an emitter or a `prelit` material, and "
                      "else `synthetic`")),
      controls_(read_shape_controls(in)),
      culls_backs_(
          in.flag("backface_culling", false,
                  "The camera does not see its back, unless it holds glass or a medium.")) {}

Role ShapeMaker::role() const {
    const bool is_proxy = material_ && material_->traits().is_proxy;
    const Role of_emitter =
        emission_ ? emission_->controls.role.value_or(role_.value_or(Role::real)) : Role::synthetic;
    const auto of_fire_or = [&](Role usual) {
        return interior_ && interior_->emission
                   ? interior_->emission->controls().role.value_or(usual)
                   : usual;
    };
    const Role role = role_.value_or(is_proxy    ? Role::real
                                     : emission_ ? of_emitter
                                                 : of_fire_or(of_emitter));
    if (role != Role::real && role != of_fire_or(role))
        in_.fail("has the role " + in_quotes(name_of(role)) + ", so its medium cannot be " +
                 in_quotes(name_of(of_fire_or(role))));
    if (is_proxy && dynamic_cast<const ProxyMaterial*>(material_.get()) == nullptr)
        in_.fail("has a prelit material inside another; it must be the shape's own");
    if (is_proxy && role == Role::synthetic)
        in_.fail("role", R"(cannot be "synthetic", since a prelit shape was photographed)");
    if (is_proxy && emission_)
        in_.fail("cannot be both prelit and an emitter; a real lamp needs only the emitter");
    if (emission_ && role != Role::real && role != of_emitter)
        in_.fail("role", "is " + in_quotes(name_of(role)) + ", so its emitter cannot be " +
                             in_quotes(name_of(of_emitter)));
    return role;
}

MaterialPtr ShapeMaker::material() const {
    // Shared, so that all the shapes without a material are shaded together.
    static const MaterialPtr grey = make_diffuse(0.5F);
    static const MaterialPtr black = make_diffuse(0);
    static const MaterialPtr clear = make_null();
    return material_ ? material_ : emission_ ? black : is_clear_by_default_ ? clear : grey;
}

ObjectPtr ShapeMaker::make_quadric(Quadric::Form form, const PreciseTransform& placement) const {
    const Transform whole = (to_world_.as<double>() * placement).as<float>();
    if (!is_finite(whole)) in_.fail("to_world", "makes the shape too large for single precision");
    if (!has_area(form, whole)) return make_nothing();
    const Quadric quadric(form, thickened(whole, extent_of(whole)), is_flipped_);
    const bool is_textured = emissive_material() || (emission_ && emission_->radiance.texture());
    return make([&] { return quadric; }, emission_ || is_textured
                                             ? make_quadric_light_shape(quadric, is_textured)
                                             : nullptr);
}

ObjectPtr ShapeMaker::make_nothing() const {
    return make([&] { return Mesh::point(to_world_.origin); });
}

ShapeGeometry ShapeMaker::geometry_of(ShapeGeometry::Form form) const {
    if (auto* mesh = std::get_if<Mesh>(&form)) {
        check_positions(in_, mesh->vertices);
        for (const std::vector<Vertex>& step : mesh->motion_steps) check_positions(in_, step);
        if (mesh->vertices.size() > max_mesh_elements || mesh->faces.size() > max_mesh_elements)
            in_.fail("has more than " + std::to_string(max_mesh_elements) +
                     " vertices or triangles");
        if (is_flipped_) mesh->flip_normals();
    } else if (const auto* curves = std::get_if<Curves>(&form)) {
        if (is_flipped_)
            in_.fail("flip_normals", "cannot be set, since curves are seen only from outside");
        check_positions(in_, curves->points);
    }
    return {std::move(form), to_world_};
}

std::vector<ShapePtr> ShapeMaker::bind(ShapeGeometryPtr geometry,
                                       const std::shared_ptr<const LightShape>& sampler,
                                       std::span<const ShapeGeometryPtr> pieces) const {
    const float area = emission_ && emission_->is_normalized
                           ? normalizing_area(pieces.empty() ? std::span(&geometry, 1) : pieces)
                           : 1;
    auto shape = std::make_shared<Shape>();
    shape->primvars = wanted_primvars(*geometry);
    for (const auto& [name, texture] : in_.needs().missing_tiles) {
        if (const std::set<std::string>& missing = geometry->missing_tiles(texture);
            !missing.empty())
            in_.warn("is black where it lies on these missing tiles: " +
                     join({missing.begin(), missing.end()}));
    }
    shape->geometry = std::move(geometry);
    shape->material = material();
    shape->interior = interior_;
    shape->exterior = exterior_;
    shape->ids = ids_;
    shape->role = role();
    shape->controls = controls_;
    shape->culls_backs = culls_backs_;
    shape->surface = surface_;
    shape->part = part_;
    shape->carries_interior = carries_interior_;
    shape->instance_attributes = instance_attributes_in(in_.needs());
    shape->to_next_frame = in_.step_to_next_frame("to_world");
    if (shape->material->traits().mixes_ray_controls)
        in_.warn(
            "has one matte and one choice of trace sets, so those of one part of its material hold "
            "for all of it");
    if (emissive_material()) check_light_groups(in_, emission_.get(), material_->traits());
    std::vector<ShapePtr> shapes;
    for (size_t part = 0; part < std::max<size_t>(parts_.size(), 1); ++part) {
        if (part > 0) shape = std::make_shared<Shape>(*shape);
        if (!parts_.empty()) shape->motion = parts_[part].from(to_world_);
        if (emission_ || emissive_material()) shape->light = light_of(*shape, sampler, area);
        shape->reads_path = in_.needs().reads_path;
        shapes.push_back(shape);
    }
    return shapes;
}

std::shared_ptr<const Primvars> ShapeMaker::wanted_primvars(const ShapeGeometry& geometry) const {
    const PrimvarRequests& needs = in_.needs();
    const std::shared_ptr<const Primvars>& all = primvars_ ? primvars_ : geometry.primvars();
    std::vector<std::string> names;
    for (const auto& [name, primvar] : *all) {
        if (!is_internal_primvar(name)) names.push_back(name);
    }
    for (const std::string& name : needs.required) {
        if (all->contains(name) || name.starts_with(instance_prefix)) continue;
        in_.warn("has no attribute " + in_quotes(name) + ", so a texture is black on it" +
                 (names.empty() ? "" : "; it has " + join(names)));
    }
    const auto is_wanted = [&](const std::string& name) { return needs.includes(name); };
    return names.size() < all->size() || std::ranges::any_of(names, is_wanted) ? all : nullptr;
}

std::shared_ptr<const AreaLight> ShapeMaker::light_of(const Shape& shape,
                                                      std::shared_ptr<const LightShape> sampler,
                                                      float area) const {
    const ShapeGeometry& geometry = *shape.geometry;
    return std::make_shared<AreaLight>(
        emission_, emissive_material(), sampler ? std::move(sampler) : geometry.light_shape(),
        emission_ ? emission_->controls.role.value_or(shape.role) : shape.role,
        geometry.light_bounds(),
        LightPlacement{geometry.to_object(), geometry.shared_mesh(), shape.primvars, shape.motion,
                       inverse(rotation_of(to_world_, is_flipped_)), area,
                       geometry.has_flipped_v()});
}

// clang-format off
PluginList shape_plugins() {
    return {
        SCRIM_PLUGIN(obj_plugin),
        SCRIM_PLUGIN(ply_plugin),
        SCRIM_PLUGIN(serialized_plugin),
        SCRIM_PLUGIN(mesh_plugin),
        SCRIM_PLUGIN(rectangle_plugin),
        SCRIM_PLUGIN(cube_plugin),
        SCRIM_PLUGIN(disk_plugin),
        SCRIM_PLUGIN(sphere_plugin),
        SCRIM_PLUGIN(cylinder_plugin),
        SCRIM_PLUGIN(medium_box_plugin),
        SCRIM_PLUGIN(linear_curve_plugin),
        SCRIM_PLUGIN(bspline_curve_plugin),
        SCRIM_PLUGIN(hair_shape_plugin),
        SCRIM_PLUGIN(curves_plugin),
        SCRIM_PLUGIN(shape_group_plugin),
        SCRIM_PLUGIN(instance_plugin),
        SCRIM_PLUGIN(instances_plugin),
        SCRIM_PLUGIN(merge_plugin),
        SCRIM_PLUGIN(group_plugin),
        SCRIM_PLUGIN(gltf_plugin),
        SCRIM_PLUGIN(usd_plugin),
        SCRIM_PLUGIN(skeleton_plugin),
    };
}
// clang-format on

}  // namespace scrim
