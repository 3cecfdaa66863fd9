#pragma once

#include "bsdf/lobes/lobe.h"

namespace scrim {

/// Below this alpha a surface is a mirror, and loses about 6e-6 for having no multiple scattering.
inline constexpr float mirror_alpha = 1e-3F;

/// The slopes of a rough surface, with Smith's masking (Heitz 2014).
struct Microfacets {
    enum class Shape { beckmann, ggx };

    /// Mitsuba's materials mask the two directions independently. The other is nearer the truth.
    enum class Masking { separable, height_correlated };

    Float alpha_x, alpha_y;
    Shape shape;
    Masking masking;

    Microfacets(Shape kind, Float along_x, Float along_y, Masking model = Masking::separable)
        : alpha_x(max(along_x, 1e-4F)), alpha_y(max(along_y, 1e-4F)), shape(kind), masking(model) {}

    /// Facet area per unit of surface and steradian, D.
    Float density(const Vec3& normal) const {
        // Arranged to need only one reciprocal.
        const Float area = alpha_x * alpha_y;
        const Float tilt = square(normal.x * alpha_y) + square(normal.y * alpha_x);
        const Float level = square(area * normal.z);
        const Float inverse = reciprocal(shape == Shape::ggx ? tilt + level : level);
        const Float peak = inv_pi * (square(area) * inverse) * (area * inverse);
        return where(is_above(normal), shape == Shape::ggx ? peak : peak * exp(-tilt * inverse));
    }

    /// The microfacet area hidden from a direction over that which it sees, Smith's lambda.
    Float hidden_ratio(const Vec3& direction) const {
        const Float run2 = square(alpha_x * direction.x) + square(alpha_y * direction.y);
        const Float rise = max(abs(direction.z), least_cosine);
        if (shape == Shape::ggx) return 0.5F * (sqrt(1 + run2 * reciprocal(square(rise))) - 1);

        // A fit to (exp(-a^2) / sqrt(pi) - a erfc(a)) / 2, good to 3e-6.
        const Float inverse = inverse_sqrt(max(run2, 1e-20F) * square(rise));
        const Float a = min(square(rise) * inverse, 3.2F);
        return run2 * inverse * square(square(1 - a * (1 / 3.2F))) *
               polynomial(a, 0.28209171F, -0.14731238F, -0.067535673F, 0.034887156F, 0.024281525F,
                          -0.016624821F, 0.0026826865F);
    }

    /// The fraction of the microfacets that face a direction which it also sees, G1.
    Float visible_from(const Vec3& direction) const { return 1 / (1 + hidden_ratio(direction)); }

    /// The fraction of the microfacets that the viewer sees which `direction` sees too, G2 / G1.
    Float also_visible_from(const Vec3& direction, Float hidden_from_viewer) const {
        const Float seen = masking == Masking::separable ? 1 : 1 + hidden_from_viewer;
        return seen * reciprocal(seen + hidden_ratio(direction));
    }

    /// A normal in proportion to its area as seen from `to_viewer`, which is above the surface.
    Vec3 sample_visible_normal(const Vec3& to_viewer, const Vec2& u) const;

    /// For Beckmann: the same as if the microfacets formed V-shaped grooves (Heitz and d'Eon 2014).
    /// That is close to the truth, at a fifth of the cost.
    Vec3 sample_groove_normal(const Vec3& to_viewer, const Vec3& u) const;

    /// What stands for G1 in the density of those.
    static Float visible_in_groove(const Vec3& to_viewer, const Vec3& normal) {
        return saturate(2 * normal.z * to_viewer.z * reciprocal(dot(to_viewer, normal)));
    }
};

}  // namespace scrim
