#pragma once

#include "bsdf/lobes/glass_tables.h"
#include "bsdf/lobes/rough_glass.h"

namespace scrim {

/// Rough glass, with a multiple-scattering lobe on each side that returns what one bounce loses
/// (Kulla and Conty 2017). A ray that the microfacets would block is drawn again from the
/// multiple-scattering lobes. That keeps weights near 1, as they must be for light that is trapped
/// for dozens of bounces.
class CompensatedGlassLobe : public RoughGlassLobe {
public:
    /// `radiance_eta` replaces `eta` in the change of radiance across the surface.
    CompensatedGlassLobe(const RoughGlassLobe& first_bounce, const GlassTables::Side& side,
                         Float radiance_eta);

    LobeValue evaluate(const Vec3& to_light) const;
    LobeSample sample(const Vec3& u) const;

private:
    Float escaping(const Vec3& to_light) const;

    GlassTables::Side side_;
    Rgb multiple_scattering_tint_;
    Float lost_, crossing_;
    Float near_scale_, far_scale_;
    Float power_;  // Of the cosine, in the density of multiple-scattering rays.
};

}  // namespace scrim
