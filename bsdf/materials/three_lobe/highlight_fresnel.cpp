#include "bsdf/materials/three_lobe/highlight_fresnel.h"

#include "bsdf/materials/normals.h"

namespace scrim::three_lobe {
namespace {

/// Each counts by how much its colour depends on the weight.
Float broad_share_of(const Highlights& pair) {
    const auto span_of = [](const Highlight& lobe) {
        return abs(mean(lobe.color.grazing - lobe.color.head_on));
    };
    const Float broad = span_of(pair.specular);
    return where(broad > 0, broad / (broad + span_of(pair.reflection)));
}

}  // namespace

HighlightFresnel::HighlightFresnel(const Highlights& pair)
    : broad_(pair.specular.cone, pair.anisotropy()),
      narrow_(pair.reflection.cone, pair.anisotropy()),
      broad_share_(broad_share_of(pair)) {}

Float HighlightFresnel::operator()(const Vec3& direction) const {
    if (all(broad_share_ == 1)) return broad_(direction);
    return mix(narrow_(direction), broad_(direction), broad_share_);
}

Reflected reflected_by(const Highlights& pair, Parts parts, const SurfacePoint& facing) {
    const SurfacePoint at =
        parts.has_normals ? ShadingPoint::with_normal(facing, pair.normal).tilted : facing;
    const Float weight = parts.conserves_energy ? HighlightFresnel(pair)(pair.turned(at).to_viewer)
                                                : schlick_weight(at.to_viewer.z);
    return {(pair.specular.color + pair.reflection.color)(weight), weight};
}

}  // namespace scrim::three_lobe
