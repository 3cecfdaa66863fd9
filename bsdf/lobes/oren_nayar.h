#pragma once

#include "bsdf/lobes/diffuse.h"

namespace scrim {

/// How much brighter roughness makes a diffuse surface, towards the light's side.
inline Float oren_nayar_shape(const Vec3& to_viewer, const Vec3& to_light) {
    const Float steep = 1 / max(max(to_viewer.z, to_light.z), least_cosine);
    const Float backwards = to_viewer.x * to_light.x + to_viewer.y * to_light.y;
    return backwards * select(backwards > 0, steep, 1);
}

/// A rough diffuse surface: Oren and Nayar (1994), in the form of Fujii (2012). The original loses
/// energy. This one is divided by its mean over the azimuth, so it reflects exactly what Lambert's
/// law does, under a coat too.
struct OrenNayarLobe {
    DiffuseLobe lambert;
    Float roughness;  // From 0 to 1.

    LobeValue evaluate(const Vec3& to_light) const {
        const Vec3& to_viewer = lambert.to_viewer;
        const Float steep = 1 / max(max(to_viewer.z, to_light.z), least_cosine);
        const Float shape = oren_nayar_shape(to_viewer, to_light);
        const Float mean_shape =
            complement(to_viewer.z) * complement(to_light.z) * (steep - 1) * inv_pi;
        const LobeValue value = lambert.evaluate(to_light);
        return {value.bsdf_cos * (max(1 + roughness * shape, 0) / (1 + roughness * mean_shape)),
                value.pdf};
    }

    LobeSample sample(const Vec3& u) const { return lambert.sample(u); }
};

/// The same model with a multiple-scattering lobe in place of that division, which deepens its
/// colour as it gets rougher (Portsmouth, Kutz and Hill 2025, "EON").
class EnergyPreservingOrenNayarLobe {
public:
    EnergyPreservingOrenNayarLobe(const DiffuseLobe& lambert, Float roughness)
        : white_{lambert.to_viewer, Rgb(1)}, roughness_(roughness) {
        constexpr float mean_loss = most_loss - 0.072488F;
        const Float flat = reciprocal(1 + most_loss * roughness);
        const Float mean_lost = flat * roughness * mean_loss;
        const Rgb& albedo = lambert.albedo;
        once_ = albedo * flat;
        multiple_ = square(albedo) / (1 - albedo * mean_lost) *
                    ((1 - mean_lost) * flat * roughness * loss_at(lambert.to_viewer.z) / mean_loss);
    }

    LobeValue evaluate(const Vec3& to_light) const {
        const Float shape = oren_nayar_shape(white_.to_viewer, to_light);
        const Float pdf = white_.evaluate(to_light).pdf;
        return {(once_ * max(1 + roughness_ * shape, 0) + multiple_ * loss_at(to_light.z)) * pdf,
                pdf};
    }

    LobeSample sample(const Vec3& u) const { return white_.sample(u); }

private:
    static constexpr float most_loss = 0.287793F;

    /// What one bounce loses, for each unit of roughness and of the flat term.
    static Float loss_at(Float cosine) {
        const Float k = saturate(1 - cosine);
        return max(polynomial(k, most_loss, -0.0571085F, -0.491882F, 0.332181F, -0.071443F), 0);
    }

    DiffuseLobe white_;
    Float roughness_;
    Rgb once_, multiple_;
};

}  // namespace scrim
