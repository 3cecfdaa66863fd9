#include "bsdf/materials/openpbr/roughness.h"

#include "bsdf/lobes/gaussian.h"
#include "bsdf/lobes/microfacet_moments.h"
#include "core/geometry/primvar.h"
#include "core/geometry/surface_context.h"
#include "core/runtime/table_cache.h"

namespace scrim {

GgxSurface::GgxSurface(const SurfacePoint& facing, const Microfacets& ggx,
                       const GgxQuadratureTable& table)
    : at(facing), microfacets(ggx), is_smooth(ggx.alpha_x < mirror_alpha), table_(table) {
    if (!all(is_smooth)) quadrature_ = table(ggx, facing.to_viewer);
}

// Later bounces are coloured as Kulla and Conty's are, by the means over all views of the Fresnel
// term and of the albedo. Both are fits, and neither matters to white.
GgxSurface::Reflection GgxSurface::compensated(const Rgb& mean_fresnel) const {
    const Float variance = 0.5F * (square(microfacets.alpha_x) + square(microfacets.alpha_y));
    const Float mean_kept = reciprocal(1 + 0.24F * sqrt(variance) + 1.2F * variance);
    const Float lost_per_kept = reciprocal(quadrature_.mirror_albedo) - 1;
    const Rgb gain = per_channel(
        [&](Float seen) {
            const Float fresnel = mix(seen, Float(1), Schlick::mean_weight);
            return 1 +
                   lost_per_kept * fresnel * mean_kept * reciprocal(1 - fresnel * (1 - mean_kept));
        },
        mean_fresnel);
    return {saturate(mean_fresnel * gain * quadrature_.mirror_albedo), gain};
}

OpenPbrRoughness::OpenPbrRoughness(Parameters& in, const std::string& layer, float fallback,
                                   const std::string& tangent)
    : roughness_(in, layer + "_roughness", fallback, unit_range,
                 "0 is a mirror. GGX's alpha is its square."),
      anisotropy_(in, layer + "_roughness_anisotropy", 0, unit_range,
                  "Stretches highlights along the tangent."),
      rotation_(in, layer + "_rotation", 0, any_number,
                "Turns that tangent from u towards v. 1 is a whole turn. Not in the standard."),
      tangent_texture_(in.alternative<Texture>(tangent, "texture")),
      tangent_(in.vector(tangent, {0, 0, 0}, "That tangent, in world space. 0 follows u.")),
      table_(in.context().tables().get<GgxQuadratureTable>(
          GgxQuadratureTable::Key{.is_anisotropic = !is_isotropic()})) {
    if (is_isotropic()) in.note_idle({layer + "_rotation", tangent}, "it has no anisotropy");
}

SurfacePoint OpenPbrRoughness::along_grain(const SurfacePoint& at) const {
    const auto turned = [&](const SurfacePoint& point) {
        if (rotation_.constant() == 0.F) return point;
        return point.turned_by(rotation_(at.surface) * context_of(at.surface).handedness());
    };
    if (!tangent_texture_ && squared_length(tangent_) == 0) return turned(at);
    const Vec3 given =
        tangent_texture_ ? as_vector(tangent_texture_->color(at.surface)) : Vec3(tangent_);
    return turned(at.within(Frame::around({0, 0, 1}, at.frame.to_local(given))));
}

GgxSurface OpenPbrRoughness::surface(const SurfacePoint& at, Float roughness) const {
    if (is_isotropic()) return {at.facing_viewer(), ggx_microfacets(roughness, 0), *table_};
    return {along_grain(at).facing_viewer(), ggx_microfacets(roughness, anisotropy_(at.surface)),
            *table_};
}

}  // namespace scrim
