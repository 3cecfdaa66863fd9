#pragma once

#include "bsdf/materials/normals.h"
#include "bsdf/materials/openpbr/roughness.h"

namespace scrim {

/// OpenPBR's coat: a layer of dielectric that may absorb, on the outside of the base.
class OpenPbrCoat {
public:
    OpenPbrCoat(Parameters& in, const SurfaceBump& bump);

    /// The coat at one hit, as the base feels it.
    struct State {
        Float weight = 0;
        Float influence = 0;  // On the base's index and roughness.
        Float ior = 1;        // Over that of the surroundings, and at least 1.
        Float roughness = 0;
        Float darkening = 0;

        Float roughened(Float base_roughness) const;

        /// What is left of the base's light after its bounces within the coat. `diffuseness` is 0
        /// for a base that mirrors, and 1 for one that scatters evenly.
        Rgb darkened(const Rgb& base_albedo, Float diffuseness, Float cosine) const;
    };

    State at(const SurfacePoint& smooth) const;

    ShadingPoint point_at(const SurfacePoint& smooth) const;

    /// Returns the fraction of the view that it leaves to the base.
    Float add_lobes(const ShadingPoint& point, const State& state, Mask is_outside,
                    LobeStack& lobes) const;

    /// Empty if it is clear. `passed` is what `add_lobes` returned. The masks say which sides it
    /// lies on.
    std::optional<CoatTint> tint(const SurfacePoint& at, const State& state, Float passed,
                                 Mask is_near, Mask is_beyond) const;

    Rgb filter_of_emission(const Surface& at) const { return mix(Rgb(1), color_(at), weight_(at)); }
    Rgbf mean_filter_of_emission() const {
        return mix(Rgbf(1), color_.average(), weight_.average());
    }

    bool is_off() const { return weight_.constant() == 0.F; }
    bool is_isotropic() const { return is_off() || roughness_.is_isotropic(); }

    /// Whether the base feels the same index everywhere.
    bool has_one_index() const { return is_off() || (weight_.constant() && ior_.constant()); }

private:
    ScalarInput weight_;
    ColorInput color_;
    OpenPbrRoughness roughness_;
    ScalarInput ior_, darkening_;
    bool affects_base_;
    LobeNormal normal_;
};

/// The ratio of two indices, from the thinner side.
inline Float contrast_of(Float ior, Float other) { return max(ior, other) / min(ior, other); }

}  // namespace scrim
