#pragma once

#include "bsdf/lobes/view_grid.h"

namespace scrim {

/// What one bounce off the microfacets of a dielectric loses, from either side (Kulla and Conty
/// 2017).
class GlassTables {
public:
    /// Where the index varies, it is covered from 1 / this to this.
    static constexpr float widest_eta = 4;

    GlassTables(const MicrofacetFamily& family, std::optional<float> eta);

    /// For a `TableCache`.
    struct Key {
        MicrofacetFamily family;
        std::optional<float> eta;

        bool operator==(const Key&) const = default;
    };
    explicit GlassTables(const Key& key) : GlassTables(key.family, key.eta) {}

    /// The boundary as it is seen from one side.
    struct Side {
        const GlassTables* tables;
        Float roughness, anisotropy, on_eta_axis;
        Float strength;  // On the Fresnel term, as in RoughGlassLobe.

        /// The fraction that is neither reflected nor refracted, 1 - E.
        Float lost(const Vec3& direction) const;
        Float mean_lost() const;

        /// The fraction that is reflected, leaving out total internal reflection.
        Float reflected(const Vec3& direction) const;

        Side opposite() const { return {tables, roughness, anisotropy, 1 - on_eta_axis, strength}; }

        /// How much of the lost light comes out on the far side. This split keeps the pair of
        /// multiple-scattering lobes reciprocal.
        Float crossing_fraction(Float eta) const;

    private:
        Float look_up(const Table<5>& table, const Vec3& direction) const;
    };

    /// `eta` is the far side's index over that of this side.
    Side side(Float roughness, Float anisotropy, Float eta, Float strength) const;

private:
    float eta_at(int node) const;

    std::optional<float> constant_eta_;
    ViewGrid grid_;
    int eta_nodes_;

    // The axes of the grid, then the index. Loss is linear in the strength, so its two ends do.
    Table<5> lost_, lost_without_fresnel_, reflected_;
    Table<3> mean_lost_, mean_lost_without_fresnel_;
    Table<1> mean_fresnel_;  // From the thinner side.
};

}  // namespace scrim
