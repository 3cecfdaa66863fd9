#pragma once

#include <optional>

#include "bsdf/lobes/microfacets.h"
#include "core/math/table.h"

namespace scrim {

/// A family of rough surfaces. A control that is given gets one node in a table, and one that
/// varies gets an axis from 0 to 1, so constants pay for no interpolation.
struct MicrofacetFamily {
    Microfacets (*microfacets)(Float roughness, Float anisotropy);
    std::optional<float> roughness, anisotropy;

    bool is_isotropic() const { return anisotropy == 0.F; }
    bool operator==(const MicrofacetFamily&) const = default;
};

/// The first four axes of an albedo table: a view's cosine and azimuth, roughness and anisotropy.
struct ViewGrid {
    std::array<int, 4> sizes;

    int view_count() const { return sizes[0] * sizes[1]; }
    int surface_count() const { return sizes[2] * sizes[3]; }

    Vec3 view(int index) const;
    Microfacets surface(const MicrofacetFamily& family, int index) const;

    /// For each run of views in `values`, the cosine-weighted mean of their interpolant. A lobe
    /// that is normalised by it is exact, whatever the error of the table.
    std::vector<float> means_over_views(std::span<const float> values) const;

    /// What each view counts for in such a mean.
    std::vector<float> view_shares() const;

    /// A direction's place on the first two axes. The roots put nodes near the horizon and across
    /// the grain, where the albedo changes fastest.
    Vec2 position_of(const Vec3& v) const {
        if (sizes[1] == 1) return {sqrt(abs(v.z)), 0};
        return {sqrt(abs(v.z)), sqrt(sqrt(square(v.x) / max(square(v.x) + square(v.y), 1e-30F)))};
    }
};

/// Shares `weight` between the two nodes around a position in [0, 1].
void spread_over_nodes(std::span<float> nodes, float position, float weight);

/// 1 / fraction, or 0 where there is too little energy left for a lobe to be worth having.
inline Float normaliser(Float fraction) { return where(fraction > 1e-6F, 1 / fraction); }

}  // namespace scrim
