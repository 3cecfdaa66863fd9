// Shading with another normal than the surface's own.
#pragma once

#include "bsdf/surface_point.h"
#include "core/color/rgb.h"

namespace scrim {

// These are in the shading frame, and may have any length.
Vec3 bumped_normal(const SurfacePoint& at, const Vec2& rise);  // Per unit of u and of v.
inline Vec3 decoded_normal(const Rgb& code) {
    return {2 * code.r - 1, 2 * code.g - 1, 2 * code.b - 1};
}

/// Tilts the other way where the viewer would see the other side of the surface.
Vec3 kept_visible(const SurfacePoint& at, const Vec3& normal);

/// A filter that keeps tilted lobes from passing light through the untilted surface, and can
/// soften the edge of their shadow.
class BumpShadowing {
public:
    BumpShadowing(const Vec3& normal, const Vec3& tilted_normal, bool softens);

    Float operator()(const Vec3& to_light) const;

private:
    Vec3 normal_, tilted_normal_;
    Float softness_;
};

}  // namespace scrim
