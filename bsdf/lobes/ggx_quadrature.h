#pragma once

#include <vector>

#include "bsdf/lobes/microfacets.h"

namespace scrim {

/// The albedo of one bounce off GGX microfacets, for any Fresnel term and one view. The light that
/// gets out is sorted by its cosine at the microfacet, and one cosine stands for each stratum.
struct GgxQuadrature {
    /// The strata are narrow at both ends, where the cosines spread farthest.
    static constexpr std::array shares{0.015F, 0.03F, 0.045F, 0.06F,  0.07F,  0.08F, 0.09F, 0.1F,
                                       0.1F,   0.1F,  0.1F,   0.085F, 0.065F, 0.04F, 0.02F};

    Float mirror_albedo;  // With a Fresnel term of 1.
    std::array<Float, shares.size()> root_cosines;

    /// The albedo over `mirror_albedo`.
    [[gnu::flatten]] Rgb mean_of(const auto& fresnel) const {
        Rgb sum(0);
        for (size_t stratum = 0; stratum < shares.size(); ++stratum)
            sum += fresnel(square(root_cosines[stratum])) * shares[stratum];
        return sum;
    }
};

/// A quadrature for every roughness and view. It depends on no Fresnel term, so all materials share
/// two tables: a small one for isotropic surfaces, and one for the others.
class GgxQuadratureTable {
public:
    struct Key {
        bool is_anisotropic;

        bool operator==(const Key&) const = default;
    };

    explicit GgxQuadratureTable(const Key& key);

    GgxQuadrature operator()(const Microfacets& microfacets, const Vec3& to_viewer) const;

private:
    /// Two numbers to a word, since fetching rows is most of a look-up's time.
    using Row = std::array<uint16_t, word_count<GgxQuadrature>>;

    static Row integrate(const Microfacets& microfacets, const Vec3& to_viewer);

    template <size_t Axes>
    GgxQuadrature interpolate(const std::array<int, Axes>& sizes,
                              const std::array<Float, Axes>& position) const;

    bool is_anisotropic_;
    std::vector<Row> rows_;
};

}  // namespace scrim
