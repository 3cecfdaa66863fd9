#pragma once

#include "bsdf/lobes/lobe.h"
#include "core/sampling/warp.h"

namespace scrim {

/// Henyey and Greenstein's (1941) phase function, in a frame whose +z is the way that the path was
/// going. A medium has no cosine term.
struct PhaseLobe {
    Float g;  // The mean cosine.

    LobeValue evaluate(const Vec3& to_light) const {
        const Float denominator = square(1 - abs(g)) + 2 * max(abs(g) - g * to_light.z, 0);
        const Float pdf = uniform_sphere_pdf * (1 - square(g)) / (denominator * sqrt(denominator));
        return {Rgb(pdf), pdf};
    }

    LobeSample sample(const Vec3& u) const {
        // The usual inverse, rearranged so that it does not divide by g.
        const Float even = 2 * u.y - 1;
        const Float ratio = (even + g) / (1 + g * even);
        const Float cosine = clamp(ratio + 0.5F * g * (1 - square(ratio)), -1, 1);
        return {spherical_direction(complement(cosine), cosine, u.x), true};
    }
};

}  // namespace scrim
