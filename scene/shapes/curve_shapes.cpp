#include "core/sampling/sobol.h"
#include "scene/formats/meshes/curve_files.h"
#include "scene/shapes/shape.h"
#include "scene/shapes/strand_attributes.h"

namespace scrim {
namespace {

struct Grooming {
    std::optional<float> usual_radius, forced_radius;
    bool scales_radii = false;
    float reduction = 0;
    Curves::Tracing tracing = Curves::Tracing::automatic;
};

Curves load_curves(const Parameters& in, const std::string& path, const Transform& to_world,
                   Curves::Basis basis, const Grooming& grooming) {
    // Fewer strands are made thicker, so that they cover as much.
    const float thickening =
        (grooming.scales_radii ? length(to_world.z) : 1) / (1 - grooming.reduction);

    Diagnostics remarks;
    auto strands =
        in.loading("filename", [&] { return read_strands(path, grooming.usual_radius, &remarks); });
    in.report(remarks);

    Curves curves{.basis = basis, .tracing = grooming.tracing};
    int number = 0, too_short = 0;
    for (auto& strand : strands) {
        if (to_unit_interval(hash(++number))[0] < grooming.reduction) continue;
        too_short += int(strand.size()) < curves.points_in_segment() ? 1 : 0;
        for (Curves::Point& point : strand)
            point = {to_world.point(point.position),
                     grooming.forced_radius.value_or(point.radius) * thickening};
        curves.add_strand(strand);
    }
    const std::string enough = std::to_string(curves.points_in_segment()) + " points";
    if (curves.first_points.empty()) in.fail("filename", "has no strand of " + enough + " or more");
    if (too_short > 0)
        in.warn("filename", "has strands of fewer than " + enough +
                                ", which are left out: " + std::to_string(too_short));
    return curves;
}

std::vector<ShapePtr> read_scalp(Parameters& in) {
    const ObjectPtr given = in.object<Object>(
        "scalp", "shape",
        "A <ref> to the shape that it grows from, which gives the attribute `scalp_uv`.");
    std::vector<ShapePtr> parts;
    if (const auto list = std::dynamic_pointer_cast<const ShapeList>(given)) parts = list->shapes;
    if (const auto shape = std::dynamic_pointer_cast<const Shape>(given)) parts = {shape};
    const ShapeGeometry* first = parts.empty() ? nullptr : parts[0]->geometry.get();
    if (given && (first == nullptr || first->is_curves() ||
                  (first->mesh() != nullptr && !first->mesh()->has_uvs)))
        in.fail("scalp", "must be a surface that has uvs, and no group or instance");
    return parts;
}

ObjectPtr make_curves(Parameters& in, Curves::Basis basis, const Grooming& grooming) {
    const ShapeMaker maker(in);
    const std::string path =
        in.file("filename", "[Strands](hair.md#curves) as text, or a .hair file.");
    const std::vector<ShapePtr> scalp = read_scalp(in);
    if (rank_of(maker.to_world()) == 0 || grooming.forced_radius == 0.F)
        return maker.make_nothing();
    const auto geometry = maker.retained<ShapeGeometry>([&] {
        return maker.geometry_of(load_curves(in, path, maker.to_world(), basis, grooming));
    });
    const auto& curves = std::get<Curves>(geometry->form());
    Primvars primvars;
    if (in.needs().includes(strand_position_primvar))
        primvars[strand_position_primvar] = strand_positions(curves);
    if (!scalp.empty() && in.needs().includes(scalp_uv_primvar))
        primvars[scalp_uv_primvar] = scalp_uvs(curves, scalp);
    const std::vector<ShapePtr> shapes = maker.with_primvars(std::move(primvars)).bind(geometry);
    if (shapes[0]->light && grooming.tracing == Curves::Tracing::chords)
        in.note_idle({"tracing"}, "a light is traced exactly");
    return ShapeMaker::one_or_list(shapes);
}

ObjectPtr make_bspline_curves(Parameters& in) {
    const auto tracing = in.choice<Curves::Tracing>(
        "tracing", {"auto", "exact", "chords"},
        "[Chords](hair.md#speed) are faster. `auto` takes them if every strand is thinner than a "
        "pixel.");
    return make_curves(in, Curves::Basis::bspline, {.tracing = tracing});
}

ObjectPtr make_hair_shape(Parameters& in) {
    const std::optional<float> radius = in.optional_number(
        "radius", not_negative,
        "Of every strand; by default the file's, or 0.025. `to_world` scales it.");
    const float reduction = in.number("reduction", 0, {0, 0.999F},
                                      "The share of strands to leave out. The rest get thicker.");
    in.ignore("angle_threshold", "No segments are merged.");
    return make_curves(in, Curves::Basis::linear, {0.025F, radius, true, reduction});
}

}  // namespace

extern const Plugin linear_curve_plugin{
    "shape", "linearcurve",
    "Round strands of straight segments. As in Mitsuba, `to_world` does not scale their radii.",
    [](Parameters& in) { return make_curves(in, Curves::Basis::linear, {}); }};
extern const Plugin bspline_curve_plugin{
    "shape", "bsplinecurve",
    "Round strands along cubic B-splines. As in Mitsuba, `to_world` does not scale their radii.",
    make_bspline_curves};
extern const Plugin hair_shape_plugin{
    "shape", "hair", "Straight segments, from Mitsuba 0.x's files or Cem Yuksel's.",
    make_hair_shape};

}  // namespace scrim
