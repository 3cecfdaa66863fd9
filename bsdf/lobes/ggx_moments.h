#pragma once

#include <memory>
#include <optional>

#include "bsdf/lobes/microfacets.h"
#include "core/math/table.h"

namespace scrim {

/// Height-correlated GGX for a slider's roughness, with OpenPBR's mapping of anisotropy.
inline Microfacets ggx_facets(Float roughness, Float anisotropy) {
    const Float along_u = square(roughness) * sqrt(2 / (1 + square(1 - anisotropy)));
    return {Microfacets::Shape::ggx, along_u, (1 - anisotropy) * along_u,
            Microfacets::Masking::height_correlated};
}

/// One bounce off GGX facets, split by the cosine at the facet. Albedo is linear in the Fresnel
/// term, so this one integration gives it for any: weigh the term's values at `facet_cosine(node)`.
class GgxMoments {
public:
    static constexpr int facet_nodes = 64;
    using Reflectances = std::array<float, facet_nodes>;

    /// The axes are the view's cosine and azimuth, then roughness and anisotropy. One of those two
    /// that is given gets a single node, and one that varies spans 0 to 1.
    static std::shared_ptr<const GgxMoments> get(std::optional<float> roughness,
                                                 std::optional<float> anisotropy);

    GgxMoments(std::optional<float> roughness, std::optional<float> anisotropy);

    const std::array<int, 4>& sizes() const { return sizes_; }
    int view_count() const { return sizes_[0] * sizes_[1]; }

    /// The albedo at every node.
    std::vector<float> albedos(const Reflectances& fresnel) const;

    /// For each run of views in `values`, the cosine-weighted mean of their interpolant. A lobe
    /// that is normalised by it is exact, whatever the error of the table.
    std::vector<float> means_over_views(std::span<const float> values) const;

    /// The cosine-weighted mean of a Fresnel term.
    static float mean_of(const Reflectances& fresnel);

    static float facet_cosine(int node) { return square(node_position(node, facet_nodes)); }

    /// A direction's place on the first two axes. The roots put nodes near the horizon and across
    /// the grain, where the albedo changes fastest.
    static Vec2 view_position(const Vec3& v) {
        return {sqrt(abs(v.z)), sqrt(sqrt(square(v.x) / max(square(v.x) + square(v.y), 1e-30F)))};
    }

private:
    void integrate(const Microfacets& facets, const Vec3& to_viewer, int samples);

    std::array<int, 4> sizes_;
    std::vector<Reflectances> weights_;
};

}  // namespace scrim
