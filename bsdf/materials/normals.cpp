#include "bsdf/materials/normals.h"

#include "core/geometry/surface_context.h"

namespace scrim {
namespace {

/// Into the shading frame.
Vec3 from_tangent_space(const Vec3& normal, const Surface& at) {
    return {normal.x, normal.y * context_of(at).handedness(), normal.z};
}

}  // namespace

ShadingPoint ShadingPoint::with_normal(const SurfacePoint& smooth, const Vec3& normal) {
    const Vec3 unit = normalize_or(normal * sign(normal.z), {0, 0, 1});
    return {smooth, smooth.tilted_to(kept_visible(smooth, unit)), true};
}

SurfaceBump::SurfaceBump(Parameters& in)
    : height_(in.object<Texture>("bump", "texture", "A height, in scene units.")),
      scale_(in, "bump_scale", 1, any_number, "A factor on that height."),
      normal_map_(in.object<Texture>(
          "normal_map", "texture",
          "Normals in tangent space, as (n + 1) / 2. A bitmap needs `raw`. `bump` adds to it.")),
      reads_tangent_space_(
          in.choice("normal_space", "world", {"world", "tangent"},
                    "How a lobe's own normal is read. In `tangent`, a texture is a normal map, and "
                    "the vector 0, 0, 1 is the surface without its bump.") == 1) {
    if (in.has("bump_scale") && !height_) in.warn("bump_scale", R"(needs a "bump" texture)");
    warn_if_normals_are_decoded(in, "normal_map", normal_map_);
}

ShadingPoint SurfaceBump::operator()(const SurfacePoint& smooth) const {
    if (!height_ && !normal_map_) return {smooth, smooth, false};
    const auto slope_of = [](const Vec3& normal) {
        const Vec3 unit = normalize_or(normal, {0, 0, 1});
        return unit.xy() * (1 / max(unit.z, 1e-3F));
    };
    Vec2 slope{0, 0};
    if (height_) slope = slope_of(bumped_normal(smooth, *height_, scale_(smooth.surface)));
    if (normal_map_)
        slope = slope + slope_of(from_tangent_space(
                            decoded_normal(normal_map_->color(smooth.surface)), smooth.surface));
    return ShadingPoint::with_normal(smooth, {slope.x, slope.y, 1});
}

LobeNormal::LobeNormal(Parameters& in, const std::string& lobe, const SurfaceBump& bump)
    : texture_(in.alternative<Texture>(lobe + "_normal", "texture")),
      is_in_tangent_space_(bump.reads_tangent_space()) {
    const std::string name = lobe + "_normal";
    const Vec3f given =
        in.vector(name, {0, 0, 0}, "A normal for this lobe alone; see `normal_space`.");
    warn_if_normals_are_decoded(in, name, texture_);
    if (texture_ || !in.has(name)) return;
    if (squared_length(given) == 0) in.fail(name, "must not be zero");
    constant_ = given;
}

ShadingPoint LobeNormal::operator()(const ShadingPoint& bumped) const {
    if (!is_given()) return bumped;
    const SurfacePoint& smooth = bumped.smooth;
    const Vec3 normal = [&] {
        if (constant_) return Vec3(*constant_);
        const Rgb code = texture_->color(smooth.surface);
        return is_in_tangent_space_ ? decoded_normal(code) : Vec3(code.r, code.g, code.b);
    }();
    return ShadingPoint::with_normal(smooth, is_in_tangent_space_
                                                 ? from_tangent_space(normal, smooth.surface)
                                                 : smooth.frame.to_local(normal));
}

}  // namespace scrim
