#pragma once

#include "bsdf/lobes/lobe.h"

namespace scrim {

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
    Float density(const Vec3& normal) const;

    /// The facet area hidden from a direction over that which it sees, Smith's lambda.
    Float hidden_ratio(const Vec3& direction) const;

    /// The share of the facets that face a direction which it also sees, G1.
    Float visible_from(const Vec3& direction) const { return 1 / (1 + hidden_ratio(direction)); }

    /// The share of the facets that the viewer sees which `direction` sees too, G2 / G1.
    Float also_visible_from(const Vec3& direction, Float hidden_from_viewer) const {
        const Float seen = masking == Masking::separable ? 1 : 1 + hidden_from_viewer;
        return seen / (seen + hidden_ratio(direction));
    }

    /// A normal in proportion to its area as seen from `to_viewer`, which is above the surface.
    Vec3 sample_visible_normal(const Vec3& to_viewer, const Vec2& u) const;
};

}  // namespace scrim
