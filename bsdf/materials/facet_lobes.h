#pragma once

#include "bsdf/lobes/diffuse.h"
#include "bsdf/lobes/energy_tables.h"
#include "bsdf/lobes/lobe_stack.h"
#include "bsdf/lobes/rough_reflection.h"

namespace scrim {

/// One bounce off facets, and a matte lobe that returns what it loses (Kulla and Conty 2017).
/// `matte_tint` is F_ms, and `reflected` the albedo of the two together.
void add_compensated_reflection(const SurfacePoint& at, const Microfacets& facets,
                                const auto& fresnel, const EnergyTables::Lost& lost,
                                const Rgb& matte_tint, Float reflected, LobeLabel label,
                                LobeStack& lobes) {
    const RoughReflectionLobe first_bounce(at.to_viewer, facets, fresnel);
    if (all(is_black(matte_tint)))
        return lobes.add(at, first_bounce, {label, max(reflected, 0.01F)});
    const Float mean_lost = lost.mean();
    const CoatedDiffuseLobe matte(at.to_viewer, matte_tint * normaliser(mean_lost), lost);
    const Float matte_albedo = mean(matte.base.albedo) * mean_lost;
    lobes.add(at, first_bounce, {label, max(reflected - matte_albedo, 0.01F)});
    lobes.add(at, matte, {label, matte_albedo});
}

}  // namespace scrim
