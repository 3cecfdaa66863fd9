#pragma once

#include "bsdf/lobes/diffuse.h"
#include "bsdf/lobes/energy_tables.h"
#include "bsdf/lobes/lobe_stack.h"
#include "bsdf/lobes/rough_reflection.h"

namespace scrim {

/// One bounce off microfacets, and a multiple-scattering lobe that returns what it loses (Kulla and
/// Conty 2017). `multiple_scattering_tint` is F_ms, and `reflected` the albedo of the two together.
void add_compensated_reflection(const SurfacePoint& at, const Microfacets& microfacets,
                                const auto& fresnel, const EnergyTables::Lost& lost,
                                const Rgb& multiple_scattering_tint, Float reflected,
                                LobeLabel label, LobeStack& lobes) {
    const RoughReflectionLobe first_bounce(at.to_viewer, microfacets, fresnel);
    if (all(is_black(multiple_scattering_tint)))
        return lobes.add(at, first_bounce, {label, max(reflected, 0.01F)});
    const Float mean_lost = lost.mean();
    const CoatedDiffuseLobe multiple_scattering(
        at.to_viewer, multiple_scattering_tint * normaliser(mean_lost), lost);
    const Float multiple_scattering_albedo = mean(multiple_scattering.base.albedo) * mean_lost;
    lobes.add(at, first_bounce, {label, max(reflected - multiple_scattering_albedo, 0.01F)});
    lobes.add(at, multiple_scattering, {label, multiple_scattering_albedo});
}

}  // namespace scrim
