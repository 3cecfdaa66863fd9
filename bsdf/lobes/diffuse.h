#pragma once

#include "bsdf/lobes/lobe.h"
#include "core/sampling/warp.h"

namespace scrim {

/// Lambert's law.
struct DiffuseLobe {
    Vec3 to_viewer;
    Rgb albedo;

    LobeValue evaluate(const Vec3& to_light) const {
        const Float pdf = where(is_above(to_viewer) & is_above(to_light), to_light.z * inv_pi);
        return {albedo * pdf, pdf};
    }

    LobeSample sample(const Vec3& u) const {
        return {square_to_cosine_hemisphere(u.xy()), is_above(to_viewer)};
    }
};

/// A diffuse base under a clear coat, which lets `transmittance(direction)` through each way.
template <class Transmittance>
struct CoatedDiffuseLobe {
    DiffuseLobe base;  // Its albedo includes the way out.
    Transmittance transmittance;

    CoatedDiffuseLobe(const Vec3& to_viewer, const Rgb& albedo, const Transmittance& coat)
        : base{to_viewer, albedo * coat(to_viewer)}, transmittance(coat) {}

    LobeValue evaluate(const Vec3& to_light) const {
        const LobeValue value = base.evaluate(to_light);
        return {value.bsdf_cos * transmittance(to_light), value.pdf};
    }

    LobeSample sample(const Vec3& u) const { return base.sample(u); }
};

}  // namespace scrim
