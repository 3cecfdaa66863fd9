#pragma once

#include "bsdf/lobes/microfacets.h"

namespace scrim {

/// Reflection and refraction by the microfacets of a dielectric (Walter et al. 2007). They are one
/// lobe so that each microfacet's own Fresnel term chooses between them. The viewer is above the
/// surface.
struct RoughGlassLobe {
    Vec3 to_viewer;
    Microfacets microfacets;
    Float eta;  // Below the surface over above it. Not 1.
    Rgb reflection_tint, transmission_tint;
    Float strength = 1;  // On the Fresnel term. What it takes off is refracted, where light can be.

    LobeValue evaluate(const Vec3& to_light) const;
    LobeSample sample(const Vec3& u) const;
};

}  // namespace scrim
