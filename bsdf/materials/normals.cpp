#include "bsdf/materials/normals.h"

#include "bsdf/textures/bump_context.h"

namespace scrim {
namespace {

/// Into the shading frame.
Vec3 from_tangent_space(const Vec3& normal, const Surface& at) {
    return {normal.x, normal.y * context_of(at).handedness(), normal.z};
}

/// On a slope that falls away, a ray in glass would graze eight times more closely at each bounce,
/// and never get past it. So a view that is far behind the normal meets the opposite slope.
Vec3 kept_from_trapping(const SurfacePoint& smooth, const Vec3& normal) {
    if (smooth.shading.is_on_light_path) return normal;
    const Vec3 turned = kept_visible(smooth, {normal.x, normal.y, 8 * normal.z});
    return {turned.x, turned.y, normal.z};
}

/// A MIP map's mean of unit normals is the shorter, the more they differ (Toksvig 2005). A little
/// of that may be the rounding of 8-bit codes.
Float slope_variance_of(const Vec3& mean_normal, const Texture& normals, const Surface& at) {
    if (!normals.fades()) return 0;
    const Float mean_cosine = max(length(mean_normal), 0.1F) + 1e-3F;
    return max(1 / square(mean_cosine) - 1, 0) * normals.minification(at);
}

}  // namespace

ShadingPoint ShadingPoint::with_normal(const SurfacePoint& smooth, const Vec3& normal,
                                       Float slope_variance) {
    // Less would only turn a mirror into a lobe that looks the same.
    constexpr float least_variance = 1e-6F;
    const Vec3 unit = normalize_or(normal * sign(normal.z), {0, 0, 1});
    SurfacePoint tilted = smooth.tilted_to(kept_from_trapping(smooth, unit));
    const Vec3 to_viewer = smooth.frame.to_world(smooth.to_viewer);
    tilted.to_viewer = tilted.frame.to_local(
        TiltWarp(smooth, tilted.frame.normal).to_tilted(to_viewer, TiltWarp::Role::view).direction);
    return {smooth, tilted, true, where(slope_variance > least_variance, min(slope_variance, 1))};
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
    const BumpContext context(smooth.surface);
    const Surface& at = context.surface();
    Vec2 slope{0, 0};
    Float variance = 0;
    if (height_) {
        const Float scale = scale_(at);
        const auto [gradient, lost_variance] = height_->relief(at);
        slope = slope_of(bumped_normal(smooth, gradient * scale));
        variance = lost_variance * square(scale);
    }
    if (normal_map_) {
        const Vec3 normal = decoded_normal(normal_map_->color(at));
        slope = slope + slope_of(from_tangent_space(normal, at));
        variance += slope_variance_of(normal, *normal_map_, at);
    }
    return ShadingPoint::with_normal(smooth, {slope.x, slope.y, 1}, variance);
}

LobeNormal::LobeNormal(Parameters& in, const std::string& lobe, const SurfaceBump& bump)
    : texture_(in.alternative<Texture>(lobe + "_normal", "texture")),
      is_in_tangent_space_(bump.reads_tangent_space()),
      roughens_(texture_ ? texture_->fades() : bump.roughens()) {
    const std::string name = lobe + "_normal";
    const Vec3f given =
        in.vector(name, {0, 0, 0}, "A normal for this lobe alone; see `normal_space`.");
    warn_if_normals_are_decoded(in, name, texture_);
    if (texture_ || !in.has(name)) return;
    if (squared_length(given) == 0) in.fail(name, "must not be zero");
    constant_ = given;
    roughens_ = false;
}

ShadingPoint LobeNormal::operator()(const ShadingPoint& bumped) const {
    if (!is_given()) return bumped;
    const SurfacePoint& smooth = bumped.smooth;
    const auto with_normal = [&](const Vec3& normal, Float slope_variance) {
        return ShadingPoint::with_normal(smooth,
                                         is_in_tangent_space_
                                             ? from_tangent_space(normal, smooth.surface)
                                             : smooth.frame.to_local(normal),
                                         slope_variance);
    };
    if (constant_) return with_normal(*constant_, 0);
    const BumpContext context(smooth.surface);
    const Rgb code = texture_->color(context.surface());
    const Vec3 normal = is_in_tangent_space_ ? decoded_normal(code) : as_vector(code);
    return with_normal(normal, slope_variance_of(normal, *texture_, context.surface()));
}

}  // namespace scrim
