#pragma once

#include "core/math/transform.h"

namespace scrim {

class SurfaceContext;

/// The geometry around one point of a shape, in world space.
struct Surface {
    Vec3 position;
    Vec3 normal;  // Of the true geometry.
    Vec3 shading_normal;
    Vec2 uv;
    Vec3 dp_du, dp_dv;

    /// How far along the normal a point must be for rounding not to put it on the wrong side. It is
    /// derived from the size of the coordinates involved, so it holds at any scale.
    Float error_bound;

    /// Null away from a hit. All lanes share it, so surfaces that are selected between must too.
    const SurfaceContext* context = nullptr;

    /// The nearest point from which a ray in `direction` cannot hit this surface again.
    Vec3 offset_origin(const Vec3& direction) const {
        return position + normal * (error_bound * sign(dot(normal, direction)));
    }

    /// Whether a ray goes to the side that a material takes for the front, even where a mesh is
    /// wound the other way.
    Mask is_left_along(const Vec3& direction) const {
        return dot(direction, normal) * dot(shading_normal, normal) > 0;
    }
};

/// What a few roundings add up to, relative to the numbers involved, with a margin.
inline constexpr float rounding_error = 0x1p-20F;

/// The error bound of a point that was computed from numbers as large as `coordinates`.
inline Float error_bound_for(const Vec3& normal, const Vec3& coordinates) {
    return rounding_error * (dot(abs(normal), coordinates) + 1e-3F * max_component(coordinates));
}

/// The surface after a map, which comes with its inverse.
Surface transformed(const Surface& surface, const Affine<Float>& to_world,
                    const Affine<Float>& to_local);

struct Ray {
    Vec3 origin;
    Vec3 direction;  // Unit length.
    Float t_max;
    Float time;  // From 0, as the shutter opens, to 1.
};

}  // namespace scrim
