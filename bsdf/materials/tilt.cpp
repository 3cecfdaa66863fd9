#include "bsdf/materials/tilt.h"

namespace scrim {
namespace {

Float squared_tangent(Float cosine) {
    return max(1 - square(cosine), 0) / max(square(cosine), 1e-12F);
}

}  // namespace

Vec3 bumped_normal(const SurfacePoint& at, const Vec2& rise) {
    const Vec3 along_u = at.frame.to_local(at.surface.dp_du);
    const Vec3 along_v = at.frame.to_local(at.surface.dp_dv);
    const Vec3 normal =
        cross(Vec3(along_u.x, along_u.y, rise.x), Vec3(along_v.x, along_v.y, rise.y));
    return normal * sign(normal.z);
}

Vec3 kept_visible(const SurfacePoint& at, const Vec3& normal) {
    const Mask is_hidden = at.to_viewer.z * dot(at.to_viewer, normal) <= 0;
    return select(is_hidden, Vec3(-normal.x, -normal.y, normal.z), normal);
}

BumpShadowing::BumpShadowing(const Vec3& normal, const Vec3& tilted_normal, bool softens)
    : normal_(normal),
      tilted_normal_(tilted_normal),
      softness_(softens ? min(0.125F * squared_tangent(dot(normal, tilted_normal)), 1) : 0) {}

// Conty Estevez et al. 2019, "A microfacet-based shadowing function to solve the bump terminator
// problem".
Float BumpShadowing::operator()(const Vec3& to_light) const {
    const Float cosine = dot(to_light, normal_);
    const Float unshadowed = 2 / (1 + sqrt(1 + softness_ * squared_tangent(cosine)));
    return where(cosine * dot(to_light, tilted_normal_) > 0, unshadowed);
}

}  // namespace scrim
