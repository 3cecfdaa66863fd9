#pragma once

#include "integrator/aov/lpe_suffixes.h"
#include "integrator/bidirectional/densities.h"

namespace scrim {

/// What a light path knows of itself as it comes to a vertex.
struct LightSubpath {
    LightSums sums;
    LpeSuffixes::Triple suffix;
    Int light;
    Int number;  // Among the paths of its pass.
    Int depth;
};

/// A light path on a surface: all that is needed to shade it for any viewer.
struct LightHit {
    Hit hit;
    Vec3 to_light;

    // As a `ShadingContext` has them.
    Float choice, outer_ior, coincident_ior;
    PathWavelength wavelength;
};

struct LightScattering {
    Rgb weight;  // The intensity towards the viewer, for each unit of flux that arrives.
    Float pdf;   // Of the direction to the light, for a path from that viewer.
};

/// A light's factors and links hold at the first vertex. These are 1 at any other.
ByLabel<Float> first_gains(const Scene& scene, const LightSubpath& subpath, Int shape);

/// They hold for whatever lobes the stack is given while the result lives.
inline std::optional<LobeStack::Gains> gains_at(const Scene& scene, const LobeStack& lobes,
                                                const LightSubpath& subpath, Int shape) {
    if (scene.visibility().is_plain()) return std::nullopt;
    return std::make_optional<LobeStack::Gains>(lobes, first_gains(scene, subpath, shape));
}

/// Builds the lobes as a path from the viewer would. So light paths find the path tracer's picture
/// even where a material, a bump or a texture is not reciprocal.
LightScattering scatter_to_viewer(const Shot& shot, const Material& material, const LightHit& at,
                                  const Vec3& to_viewer, LobeStack& lobes);

}  // namespace scrim
