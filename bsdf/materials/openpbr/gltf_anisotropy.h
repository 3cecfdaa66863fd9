#pragma once

#include <utility>

#include "core/lanes/record.h"
#include "core/math/functions.h"

namespace scrim {

/// OpenPBR's roughness and anisotropy for the same GGX. glTF widens only the alpha along the
/// tangent, towards 1.
inline std::pair<Float, Float> from_gltf_anisotropy(Float roughness, Float strength) {
    const Float across = square(roughness), along = mix(across, Float(1), square(strength));
    return {sqrt(sqrt(0.5F * (square(along) + square(across)))),
            where(along > 0, 1 - across / along)};
}

}  // namespace scrim
