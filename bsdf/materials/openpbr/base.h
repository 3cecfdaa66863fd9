#pragma once

#include "bsdf/materials/openpbr/diffuse.h"
#include "bsdf/materials/openpbr/transmission.h"

namespace scrim {

/// What lies under OpenPBR's coat: a blend of metal, glass and opaque dielectric, which share one
/// set of microfacets.
class OpenPbrBase {
public:
    OpenPbrBase(Parameters& in, const OpenPbrCoat& coat);

    void add_lobes(const ShadingPoint& point, const OpenPbrCoat::State& coat, float radiance_ior,
                   const CoveredLobes& lobes) const;

    Rgb diffuse_color(const Surface& at) const;

    /// Only solid glass has a side that is not its outside.
    Mask is_in_glass(const SurfacePoint& at) const {
        return (at.to_viewer.z < 0) & is_solid_glass();
    }

    bool is_solid_glass() const { return has_glass() && !is_thin_walled_; }
    bool is_isotropic() const { return specular_.roughness().is_isotropic(); }

    /// Whether rays can go straight through it anywhere.
    bool may_be_clear() const { return may_be_clear_; }

    /// Those that the base alone decides.
    MaterialTraits traits() const;

private:
    bool has_dielectric() const { return metalness_.constant() != 1.F; }
    bool has_glass() const { return has_dielectric() && !transmission_.is_off(); }

    void add_dielectric(const ShadingPoint& point, const GgxSurface& surface,
                        const OpenPbrSpecular::Dielectric& dielectric,
                        const OpenPbrDiffuse::State& diffuse, const CoveredLobes& lobes) const;

    bool is_thin_walled_;
    ScalarInput weight_;
    ColorInput color_;
    ScalarInput metalness_;
    OpenPbrSpecular specular_;
    OpenPbrDiffuse diffuse_;
    OpenPbrTransmission transmission_;
    bool may_be_clear_;
};

}  // namespace scrim
