#include "scene/shapes/dicing_request.h"

#include "core/geometry/surface_context.h"
#include "core/io/text.h"

namespace scrim {
namespace {

/// Hears which attributes a texture asks for.
struct AttributeListener final : SurfaceContext {
    mutable std::set<std::string> names;

    Reading attribute(const std::string& name, const Vec3& /*position*/) const override {
        names.insert(name);
        return {};
    }
};

void warn_of_instance_attributes(Parameters& in, std::string_view parameter,
                                 const Texture& texture) {
    const AttributeListener listener;
    texture.color(
        {{0, 0, 0}, {0, 0, 1}, {0, 0, 1}, {0.5F, 0.5F}, {1, 0, 0}, {0, 1, 0}, 0, &listener});
    for (const std::string& name : listener.names) {
        if (name.starts_with(instance_prefix) && in.needs().required.contains(name))
            in.warn(parameter,
                    "takes " + in_quotes(name) + " for 0, since all instances share one surface");
    }
}

std::optional<ColorInput> read_offset(Parameters& in, std::string_view name,
                                      std::string_view help) {
    const ColorInput input(in, name, Rgbf(0), ColorUse::any_values, help);
    if (input.is_decoded())
        in.warn(
            name,
            R"(has an image that is decoded as colours, which bends its heights; set the bitmap's "raw")");
    if (input.texture()) warn_of_instance_attributes(in, name, *input.texture());
    return in.has(name) ? std::optional(input) : std::nullopt;
}

Cage::Rules read_subdivision(Parameters& in) {
    return {
        in.choice<Subdivision>("subdivision", {"none", "catmull_clark", "loop"},
                               "Makes it the cage of a [smooth surface](geometry.md#subdivision)."),
        in.choice("subdivision_boundary", "edge_and_corner", {"edge_and_corner", "edge_only"},
                  "Whether the corners of an open cage stay sharp.") == 0,
        in.choice("face_varying_linear", "corners_plus1",
                  {"none", "corners_only", "corners_plus1", "corners_plus2", "boundaries", "all"},
                  "Where its uvs are not smoothed, as in USD.")};
}

/// Eight faces round, with their corners on the unit form.
Mesh coarse_quadric(Quadric::Form form) {
    constexpr int columns = 8;
    const int rows = form == Quadric::Form::sphere ? columns / 2 : 1;
    Mesh mesh{.has_uvs = true, .has_flipped_v = form == Quadric::Form::sphere};
    for (int row = 0; row <= rows; ++row) {
        const float v = float(row) / float(rows), radius = rows == 1         ? 1
                                                           : row % rows == 0 ? 0
                                                                             : std::sin(pi * v);
        for (int column = 0; column <= columns; ++column) {
            const float angle = 2 * pi * float(column % columns) / columns;
            mesh.vertices.push_back({{radius * std::cos(angle), radius * std::sin(angle),
                                      rows == 1 ? v : std::cos(pi * v)},
                                     {0, 0, 0},
                                     {float(column) / columns, v}});
            if (row == rows || column == columns) continue;
            const int own = row * (columns + 1) + column, next = own + columns + 1;
            mesh.add_polygon(rows == 1 ? std::array{own, own + 1, next + 1, next}
                                       : std::array{own, next, next + 1, own + 1});
        }
    }
    return mesh;
}

}  // namespace

std::vector<int> FaceMaterials::numbers_in(const Primvars& primvars) {
    if (!primvars.contains(material_primvar)) return {0};
    std::set<int> numbers;
    for (const Rgbf& value : primvars.at(material_primvar).values) numbers.insert(as_index(value));
    return {numbers.begin(), numbers.end()};
}

DicingRequest::DicingRequest(Parameters& in, bool is_quadric)
    : in_(in), rules_(is_quadric ? Cage::Rules() : read_subdivision(in)) {
    const std::optional<int> level = in.optional_integer(
        "subdivision_level", {0, 20}, "Halve each edge this many times, whatever the view.");
    rate_ = {.edge_length = in.number("edge_length", 2, {1e-3F, 1e6F},
                                      "Otherwise, about how many pixels long the edges become."),
             .level = level.value_or(0)};
    follows_view_ = !level;
    recipe_.displacement = {
        read_offset(in, "displacement",
                    "[Moves the surface](geometry.md#displacement) along its normal, in the "
                    "object's units."),
        read_offset(in, "vector_displacement", "Moves it in any direction."),
        in.number("displacement_scale", 1, any_number, "A factor on both."),
        in.number("displacement_midlevel", 0, any_number, "The value that moves nothing."),
        in.choice("displacement_space", "tangent", {"tangent", "object"},
                  "Of `vector_displacement`. In tangent space, z is along the normal.") == 0};
    recipe_.has_bump =
        in.flag("displacement_bump", true, "Shade the detail that is finer than the triangles.") &&
        recipe_.displacement.varies();

    if (!recipe_.displacement)
        in.note_idle({"displacement_scale", "displacement_midlevel", "displacement_bump"},
                     "it has no displacement");
    if (!recipe_.displacement.vector)
        in.note_idle({"displacement_space"}, R"(it has no "vector_displacement")");
    if (!is_subdivided())
        in.note_idle({"subdivision_boundary", "face_varying_linear"}, R"(it has no "subdivision")");
    if (!*this && (level || in.has("edge_length")))
        in.warn(level ? "subdivision_level" : "edge_length",
                R"(does nothing without "subdivision" or a displacement)");
    if (*this && level) in.note_idle({"edge_length"}, R"("subdivision_level" is given)");
}

RetainedCage DicingRequest::cage_of(const ShapeMaker& maker, const Mesh& mesh) const {
    Cage::Rules rules = rules_;
    if (!in_.has("subdivision_boundary"))
        rules.keeps_boundary_corners = mesh.tags.keeps_boundary_corners.value_or(true);
    const Transform placement = rules.quadric ? rules.quadric->to_world() : Transform{};
    Mesh outline = mesh;
    outline.transform(maker.to_world() * placement);
    ShapeGeometryPtr checked =
        std::make_shared<ShapeGeometry>(maker.geometry_of(std::move(outline)));
    Bounds box;
    for (const Vertex& vertex : mesh.vertices) box.add(placement.point(vertex.position));
    try {
        RetainedCage made{Cage(mesh, rules), box, std::move(checked)};
        for (const std::string& fault : made.cage.faults()) in_.warn(fault);
        return made;
    } catch (const InputError& error) {
        in_.fail("cannot be diced: " + error.diagnostics()[0].text);
    }
}

ObjectPtr DicingRequest::make(const ShapeMaker& maker, const std::function<Mesh()>& make_cage,
                              const FaceMaterials& materials, const Shading& shading) const {
    const auto surface = std::make_shared<DicedSurface>(
        DicedSurface{maker.retained<RetainedCage>([&] { return cage_of(maker, make_cage()); }),
                     recipe_, rate_, follows_view_, in_.where()});
    const ShapeGeometryPtr& outline = surface->cage->outline;
    DicingRecipe& recipe = surface->recipe;
    recipe.displacement.to_world =
        thickened(maker.to_world(), std::max(extent_of(maker.to_world()), 1e-12F));
    recipe.is_flipped = maker.is_flipped();
    recipe.is_faceted = shading.is_faceted && is_subdivided();
    recipe.has_smooth_tangents = shading.has_smooth_tangents;
    recipe.has_bump &= !recipe.is_faceted;
    if (materials.splits()) recipe.materials = FaceMaterials::numbers_in(*outline->primvars());
    for (const auto& [name, primvar] : *outline->primvars()) {
        if (is_internal_primvar(name) || in_.needs().includes(name))
            recipe.primvars.push_back(name);
    }
    if (recipe.displacement.vector && recipe.displacement.is_in_tangent_space &&
        !outline->mesh()->has_uvs)
        in_.warn("vector_displacement",
                 R"(has no uvs to give its tangents; set "displacement_space" to "object")");

    std::vector<ShapePtr> shapes;
    for (size_t part = 0; part < std::max<size_t>(recipe.materials.size(), 1); ++part) {
        const int number = materials.splits() ? recipe.materials[part] : 0;
        if (materials.only.value_or(number) == number)
            std::ranges::copy(maker.with_material(materials.of(number))
                                  .standing_in_for(surface, int(part))
                                  .bind(outline),
                              std::back_inserter(shapes));
    }
    return ShapeMaker::one_or_list(std::move(shapes));
}

ObjectPtr DicingRequest::make_quadric(const ShapeMaker& maker, Quadric::Form form,
                                      const PreciseTransform& placement) {
    if (!*this || !is_invertible(placement.as<float>())) return maker.make_quadric(form, placement);
    rules_.quadric.emplace(form, placement.as<float>(), false);
    return make(maker, [&] { return coarse_quadric(form); }, {}, {});
}

}  // namespace scrim
