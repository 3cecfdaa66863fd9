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
    const Float fraction = clamp(u.x, 1e-6F, 1 - 1e-6F);
    const Float wanted = fraction * (1 + top + inv_sqrt_pi * tan_view * exp(-square(steepest)));

    Float guess = top - (top + 1) * erf(sqrt(-log(fraction)));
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

Vec3 Microfacets::sample_groove_normal(const Vec3& to_viewer, const Vec3& u) const {
    const Float radius = sqrt(-log(1 - u.x));
    const auto [sin, cos] = sin_cos_turns(0.5F * u.y);
    const Vec2 slope{alpha_x * radius * cos, alpha_y * radius * sin};
    const Float lean = slope.x * to_viewer.x + slope.y * to_viewer.y;
    const Float wall = select(2 * u.z * to_viewer.z < to_viewer.z + lean, 1.F, -1.F);
    return Vec3(wall * slope.x, wall * slope.y, 1) *
           inverse_sqrt(1 + square(slope.x) + square(slope.y));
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
