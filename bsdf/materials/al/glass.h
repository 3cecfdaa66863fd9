#pragma once

#include "bsdf/lobes/glass_tables.h"
#include "bsdf/material.h"
#include "bsdf/materials/al/coats.h"

namespace scrim {

/// The part of al_surface that refracts. Where it is linked to a dielectric first coat, the two are
/// one boundary. Any other coat lies on its outside.
class AlGlass {
public:
    AlGlass(Parameters& in, const AlCoats& coats, const SurfaceBump& bump);

    Rgb color(const Surface& at) const { return color_(at); }

    /// Adds the coats too.
    void add_lobes(const ShadingPoint& bumped, const AlCoats::States& coats, const Rgb& tint,
                   float radiance_ior, LobeStack& lobes) const;

    void set_biases(const SurfacePoint& at, ByLabel<LobeOverrides>& biases) const;

    bool is_off() const { return color_.is_off(); }
    bool replaces_caustics() const { return !is_off() && has_transparent_shadows_; }
    bool overrides_paths() const;
    float mean_ior() const { return is_off() ? 1 : ior_.average(); }
    const std::optional<MaterialTraits::NestedDielectric>& solid() const { return solid_; }

private:
    /// The boundary at one hit.
    struct Boundary {
        SurfacePoint at;  // Facing the viewer.
        Mask is_inside;
        Mask is_sheet;       // Under `transparent_shadows` it bends nothing, and has no inside.
        Float eta;           // The far side's index over that of the viewer's.
        Float radiance_eta;  // The same, for the change of radiance.
        Float roughness, widening;
        Float strength;  // On its own Fresnel term.
        Rgb reflection_tint, transmission_tint;

        GlassTables::Side side_in(const GlassTables& tables) const {
            return tables.side(roughness, widening, eta, strength);
        }

        /// The strength at which it reflects as much as coats that pass this much do, head-on.
        Float strength_like(Float passed) const {
            return min((1 - passed) / head_on_reflectance(eta), 1);
        }
    };

    Boundary boundary_at(const ShadingPoint& point, const std::optional<AlCoat::State>& linked,
                         const Rgb& tint, float radiance_ior) const;
    void add_smooth(const Boundary& boundary, const Cover& cover, LobeStack& lobes) const;
    void add_rough(const Boundary& boundary, const Cover& cover, LobeStack& lobes) const;
    void add_microfacets(const Boundary& boundary, const GlassTables::Side& side,
                         LobeStack& lobes) const;
    void add_under_measured(Boundary boundary, const Cover& cover, LobeStack& lobes) const;
    void add_under_varying(Boundary boundary, const Cover& cover, LobeStack& lobes) const;
    void add_lost_energy(const Boundary& boundary, LobeStack& lobes) const;
    void measure_lost_energy();

    const AlCoats& coats_;

    LobeColor color_;
    bool is_linked_, is_first_coat_, is_measured_ = false;
    PathRoughness roughness_;
    ScalarInput ior_;
    LobeNormal normal_;
    IndirectControls indirect_;
    bool has_caustics_, has_transparent_shadows_;
    std::optional<MaterialTraits::NestedDielectric> solid_;
    MicrofacetFamily family_;
    std::shared_ptr<const GlassTables> tables_;
    std::vector<AlbedoScaling> albedo_scalings_;  // Outside and inside, or none.
};

}  // namespace scrim
