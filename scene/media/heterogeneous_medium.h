#pragma once

#include "scene/media/volume.h"

namespace scrim {

/// A medium whose density varies. It is tracked by tentative collisions at the highest density
/// (Kutz et al. 2017), which is exact.
struct HeterogeneousMedium {
    VolumePtr extinction, albedo;
    float scale;

    struct Flight {
        Rgb weight;
        Float distance;
        Mask scatters;
    };

    /// To the first scattering within the ray's reach. `u` is a uniform number, and `seed` gives
    /// more.
    Flight fly(const Ray& ray, const Rgb& throughput, Float u, UInt seed, Mask active) const;

    /// An estimate, whose random numbers come from the ray and the seed.
    Rgb transmittance(const Ray& ray, UInt seed, Mask active) const;
};

}  // namespace scrim
