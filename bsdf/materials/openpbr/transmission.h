#pragma once

#include "bsdf/material.h"
#include "bsdf/materials/openpbr/specular.h"
#include "core/color/wavelength_sampler.h"

namespace scrim {

/// The share of OpenPBR's dielectric that is glass: a solid with its interior, or a thin sheet.
class OpenPbrTransmission {
public:
    OpenPbrTransmission(Parameters& in, bool is_thin_walled);

    Float weight(const Surface& at) const { return weight_(at); }

    /// Adds the glass's reflection too.
    void add_solid(const GgxSurface& surface, const OpenPbrSpecular::Dielectric& dielectric,
                   const OpenPbrCoat::State& coat, const SurfacePoint& smooth, float radiance_ior,
                   const CoveredLobes& lobes) const;
    void add_sheet(const GgxSurface& surface, const OpenPbrSpecular::Dielectric& dielectric,
                   const SurfacePoint& smooth, const CoveredLobes& lobes) const;

    /// Whether a sheet with this boundary is rough everywhere.
    bool always_blurs(const OpenPbrSpecular& specular) const;

    bool is_off() const { return weight_.constant() == 0.F; }
    bool is_whole() const { return weight_.constant() == 1.F; }
    bool disperses() const { return wavelengths_ != nullptr; }
    const std::optional<MaterialTraits::NestedDielectric>& solid() const { return solid_; }

private:
    struct Dispersed {
        Float ior;
        Rgb weight;
        Mask is_split;
    };

    Dispersed dispersed(const SurfacePoint& at, Float ior) const;

    ScalarInput weight_;
    ColorInput color_, tint_;
    ScalarInput dispersion_scale_, abbe_number_;
    bool blurs_;
    bool has_depth_ = false;
    std::optional<MaterialTraits::NestedDielectric> solid_;
    std::shared_ptr<const WavelengthSampler> wavelengths_;
};

}  // namespace scrim
