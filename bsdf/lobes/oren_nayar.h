#pragma once

#include "bsdf/lobes/diffuse.h"

namespace scrim {

/// A rough diffuse surface: Oren and Nayar (1994), in the form of Fujii (2012). The original loses
/// energy. This one is divided by its mean over the azimuth, so it reflects exactly what Lambert's
/// law does, under a coat too.
struct OrenNayarLobe {
    DiffuseLobe lambert;
    Float roughness;  // From 0 to 1.

    LobeValue evaluate(const Vec3& to_light) const {
        const Vec3& to_viewer = lambert.to_viewer;
        const Float steep = 1 / max(max(to_viewer.z, to_light.z), least_cosine);
        const Float backwards = to_viewer.x * to_light.x + to_viewer.y * to_light.y;
        const Float shape = backwards * select(backwards > 0, steep, 1);
        const Float mean_shape =
            complement(to_viewer.z) * complement(to_light.z) * (steep - 1) * inv_pi;
        const LobeValue value = lambert.evaluate(to_light);
        return {value.bsdf_cos * (max(1 + roughness * shape, 0) / (1 + roughness * mean_shape)),
                value.pdf};
    }

    LobeSample sample(const Vec3& u) const { return lambert.sample(u); }
};

}  // namespace scrim
