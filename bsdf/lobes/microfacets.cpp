#include "bsdf/lobes/microfacets.h"

#include "core/sampling/warp.h"

namespace scrim {
namespace {

constexpr float inv_sqrt_pi = 0.564189584F;

/// Dupuy and Benyoub 2023, "Sampling visible GGX normals with spherical caps".
Vec3 visible_ggx_normal(const Vec3& view, const Vec2& u) {
    // The disk carries the square onto the cap with less distortion than the paper's polar map.
    const Vec2 disk = square_to_disk(u);
    const Float depth = 1 + view.z;
    const Float z = 1 - (square(disk.x) + square(disk.y)) * depth;
    const Float spread = safe_sqrt(depth * (1 + z));
    return view + Vec3(disk.x * spread, disk.y * spread, z);
}

/// Jakob 2014, "An improved visible normal sampling routine for the Beckmann distribution":
/// Newton's method on the error function of the slope along the view, which stays continuous in
/// `u`.
Vec3 visible_beckmann_normal(const Vec3& view, const Vec2& u) {
    const Float sin_view = max(sqrt(square(view.x) + square(view.y)), 1e-6F);
    const Float tan_view = sin_view / view.z;
    const Float steepest = 1 / tan_view;
    const Float top = erf(steepest);
    const Float share = clamp(u.x, 1e-6F, 1 - 1e-6F);
    const Float wanted = share * (1 + top + inv_sqrt_pi * tan_view * exp(-square(steepest)));

    Float guess = top - (top + 1) * erf(sqrt(-log(share)));
    for (int step = 0; step < 3; ++step) {
        const Float slope = inverse_erf(guess);
        const Float reached = 1 + guess + inv_sqrt_pi * tan_view * exp(-square(slope));
        guess = clamp(guess - (reached - wanted) / (1 - slope * tan_view), -1, top);
    }

    const Vec3 along = normalize_or({view.x, view.y, 0}, {1, 0, 0});
    const Vec3 across(-along.y, along.x, 0);
    return Vec3(0, 0, 1) - along * inverse_erf(guess) - across * inverse_erf(2 * u.y - 1);
}

}  // namespace

Float Microfacets::density(const Vec3& normal) const {
    const Float tilt = square(normal.x / alpha_x) + square(normal.y / alpha_y);
    const Float cos2 = square(normal.z);
    const Float area = pi * alpha_x * alpha_y;
    return where(is_above(normal), shape == Shape::ggx ? 1 / (area * square(tilt + cos2))
                                                       : exp(-tilt / cos2) / (area * square(cos2)));
}

Float Microfacets::hidden_ratio(const Vec3& direction) const {
    const Float slope2 = (square(alpha_x * direction.x) + square(alpha_y * direction.y)) /
                         max(square(direction.z), square(least_cosine));
    if (shape == Shape::ggx) return 0.5F * (sqrt(1 + slope2) - 1);
    constexpr float nothing_hidden = 3.5F;  // From here on the ratio is below 1e-8.
    const Float a = min(1 / sqrt(slope2), nothing_hidden);
    if (all(a == nothing_hidden)) return 0;
    return where(a < nothing_hidden,
                 max(0.5F * (erf(a) - 1 + inv_sqrt_pi * exp(-square(a)) / a), 0));
}

Vec3 Microfacets::sample_visible_normal(const Vec3& to_viewer, const Vec2& u) const {
    // Stretched by alpha, every surface is the one of roughness 1.
    const Vec3 view = normalize(
        Vec3(alpha_x * to_viewer.x, alpha_y * to_viewer.y, max(to_viewer.z, least_cosine)));
    const Vec3 normal =
        shape == Shape::ggx ? visible_ggx_normal(view, u) : visible_beckmann_normal(view, u);
    return normalize_or({alpha_x * normal.x, alpha_y * normal.y, max(normal.z, 0)}, {0, 0, 1});
}

}  // namespace scrim
