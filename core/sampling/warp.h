// Maps from the unit square to other domains, with the densities they give.
#pragma once

#include "core/math/vector.h"

namespace scrim {

inline constexpr float uniform_sphere_pdf = 0.25F * inv_pi;

/// The concentric map (Shirley and Chiu 1997), which keeps strata compact.
inline Vec2 square_to_disk(const Vec2& u) {
    const Float x = 2 * u.x - 1;
    const Float y = 2 * u.y - 1;
    const Mask is_steep = abs(y) > abs(x);
    const Float radius = select(is_steep, y, x);
    const auto [sin, cos] =
        sin_cos_turns(where(radius != 0, 0.125F * select(is_steep, x, y) / radius));
    return Vec2{select(is_steep, sin, cos), select(is_steep, cos, sin)} * radius;
}

/// Density z / pi.
inline Vec3 square_to_cosine_hemisphere(const Vec2& u) {
    const Vec2 p = square_to_disk(u);
    return {p.x, p.y, safe_sqrt(1 - square(p.x) - square(p.y))};
}

inline Vec3 spherical_direction(Float sin_theta, Float cos_theta, Float turns) {
    const auto [sin, cos] = sin_cos_turns(turns);
    return {sin_theta * cos, sin_theta * sin, cos_theta};
}

inline Vec3 square_to_sphere(const Vec2& u) {
    const Float z = 1 - 2 * u.y;
    return spherical_direction(complement(z), z, u.x);
}

/// A number in [0, 1] whose density runs linearly from `start` to `end`.
inline Float sample_linear(Float u, Float start, Float end) {
    const Float fraction = end / (start + end);
    const Float x = u / (1 - fraction + sqrt(mix(square(1 - fraction), square(fraction), u)));
    return select(is_finite(x), x, u);
}

/// A density over the unit square in proportion to a bilinear function that is not negative.
struct BilinearDensity {
    Corners<Float> weights;

    Vec2 sample(const Vec2& u) const {
        const auto& [top_left, top_right, bottom_left, bottom_right] = weights;
        const Float y = sample_linear(u.y, top_left + top_right, bottom_left + bottom_right);
        return {sample_linear(u.x, mix(top_left, bottom_left, y), mix(top_right, bottom_right, y)),
                y};
    }

    Float pdf(const Vec2& point) const {
        const Float mean = weights.at({0.5F, 0.5F});
        return select(mean > 0, weights.at(point) / mean, 1);
    }
};

/// The weights of a triangle's second and third corners, uniform over its area (Heitz 2019).
inline Vec2 square_to_triangle(const Vec2& u) {
    const Float shift = 0.5F * min(u.x, u.y);
    return {u.x - shift, u.y - shift};
}

}  // namespace scrim
