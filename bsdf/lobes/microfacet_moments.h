#pragma once

#include "bsdf/lobes/view_grid.h"

namespace scrim {

/// Height-correlated GGX for a slider's roughness, with OpenPBR's mapping of anisotropy.
inline Microfacets ggx_microfacets(Float roughness, Float anisotropy) {
    const Float along_u = square(roughness) * sqrt(2 / (1 + square(1 - anisotropy)));
    return {Microfacets::Shape::ggx, along_u, (1 - anisotropy) * along_u,
            Microfacets::Masking::height_correlated};
}

/// One bounce off facets, split by the cosine at the facet. Albedo is linear in the Fresnel term,
/// so this one integration gives it for any: weigh the term's values at `facet_cosine(node)`.
class MicrofacetMoments {
public:
    static constexpr int facet_nodes = 64;
    using Reflectances = std::array<float, facet_nodes>;

    explicit MicrofacetMoments(const MicrofacetFamily& family);

    const ViewGrid& grid() const { return grid_; }

    /// The albedo at every node.
    std::vector<float> albedos(const Reflectances& fresnel) const;

    /// The cosine-weighted mean of a Fresnel term.
    static float mean_of(const Reflectances& fresnel);

    static float facet_cosine(int node) { return square(node_position(node, facet_nodes)); }

private:
    static Reflectances integrate(const Microfacets& facets, const Vec3& to_viewer, int samples);

    ViewGrid grid_;
    std::vector<Reflectances> weights_;
};

}  // namespace scrim
