#pragma once

#include "bsdf/lobes/microfacet_moments.h"
#include "core/runtime/table_cache.h"

namespace scrim {

/// What Kulla and Conty's (2017) multiple-scattering and diffuse lobes need to know of a rough one.
/// A control that is given gets one node, and one that varies gets an axis, so constants pay for no
/// interpolation.
class EnergyTables {
public:
    struct Controls {
        MicrofacetFamily family;
        std::optional<Rgbf> f0, edge_tint;
        bool diffuse_sees_edge_tint = true;  // If not, it is coupled as if there were none.
        std::optional<float> ior;  // A dielectric of any index, in place of f0 and the edge tint.
    };

    EnergyTables(const Controls& controls, TableCache& cache);

    /// The fraction of light that one bounce off perfect mirror microfacets loses, 1 - E.
    struct Lost {
        const EnergyTables* tables;
        Float roughness, anisotropy;

        Float operator()(const Vec3& direction) const;
        Float mean() const { return tables->mean_lost_({roughness, anisotropy}); }
    };

    /// The fraction that neither the specular nor the multiple-scattering lobe reflects.
    struct Passed {
        Lost surface;
        Rgb on_f0_axis, on_tint_axis;

        Rgb operator()(const Vec3& direction) const;
        Rgb mean() const;

        /// The colour of the light that bounces more than once among the microfacets, F_ms.
        Rgb multiple_scattering_tint() const;

    private:
        Rgb per_table(auto&& look_up) const;
    };

    Passed at(Float roughness, Float anisotropy, const Rgb& f0, const Rgb& edge_tint) const;

private:
    struct Channel {
        Table<6> passed;  // The axes of the grid, then f0 and edge tint.
        Table<4> mean_passed, multiple_scattering_tint;
    };

    std::shared_ptr<const Channel> make_channel(const MicrofacetMoments& moments,
                                                std::optional<float> f0,
                                                std::optional<float> edge_tint,
                                                const Controls& controls) const;

    ViewGrid grid_;
    Table<4> lost_;
    Table<2> mean_lost_;
    std::array<std::shared_ptr<const Channel>, 3> channels_;  // Shared where the controls are grey.
    bool has_f0_axis_, has_tint_axis_;
    bool is_grey_;
};

/// F_ms, from the means of the Fresnel term and of E. The first bounce is not part of it, hence the
/// square, which is Hill's (2018) correction to Kulla and Conty.
template <class T>
T multiple_bounce_tint(T mean_fresnel, T mean_albedo) {
    return square(mean_fresnel) * mean_albedo / (1 - mean_fresnel * (1 - mean_albedo));
}

// Fresnel terms at the microfacet cosines of MicrofacetMoments.
MicrofacetMoments::Reflectances dielectric_reflectances(float eta);
MicrofacetMoments::Reflectances edge_tint_reflectances(float f0, float edge_tint);

}  // namespace scrim
