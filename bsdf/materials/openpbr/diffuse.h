#pragma once

#include "bsdf/materials/normals.h"
#include "bsdf/materials/openpbr/covered_lobes.h"

namespace scrim {

/// What lies under the boundary of OpenPBR's opaque dielectric: diffuse and subsurface scattering.
class OpenPbrDiffuse {
public:
    OpenPbrDiffuse(Parameters& in, bool is_thin_walled);

    /// The two at one hit.
    struct State {
        Rgb color;
        Float weight;
        Rgb subsurface_color;
        Float subsurface_weight;

        Rgb albedo() const { return mix(color * weight, subsurface_color, subsurface_weight); }
    };

    State at(const Surface& at, const Rgb& base_color, Float base_weight) const;

    /// `is_in_glass` marks the lanes that see the surface from within its own glass.
    void add_lobes(const ShadingPoint& point, const State& state, Mask is_in_glass,
                   const CoveredLobes& lobes) const;

    bool has_subsurface() const { return is_translucent() && !is_thin_walled_; }
    bool is_all_subsurface() const { return subsurface_weight_.constant() == 1.F; }
    bool transmits() const { return is_translucent() && is_thin_walled_; }

private:
    bool is_translucent() const { return subsurface_weight_.constant() != 0.F; }
    void add_lobe(const SurfacePoint& at, const Rgb& color, const Rgb& weight, LobeLabel label,
                  const CoveredLobes& lobes) const;

    bool is_thin_walled_;
    ScalarInput roughness_;
    ScalarInput subsurface_weight_;
    ColorInput subsurface_color_;
    ScalarInput radius_;
    ColorInput radius_scale_;
    ScalarInput anisotropy_;
};

}  // namespace scrim
