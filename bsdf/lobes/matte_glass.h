#pragma once

#include "bsdf/lobes/glass_tables.h"
#include "core/sampling/warp.h"

namespace scrim {

/// Returns what RoughGlassLobe loses, on both sides of the surface (Kulla and Conty 2017).
struct MatteGlassLobe {
    GlassTables::Side side;
    Float albedo;
    Float crossing;
    Float near_scale, far_scale;
    Rgb tint;

    MatteGlassLobe(const Vec3& to_viewer, const GlassTables::Side& near, Float eta,
                   const Rgb& color)
        : side(near),
          albedo(where(is_above(to_viewer), near.lost(to_viewer))),
          crossing(near.crossing_share(eta)),
          near_scale(albedo * normaliser(near.mean_lost())),
          // Radiance that comes out of a denser medium spreads over a wider cone.
          far_scale(albedo * normaliser(near.opposite().mean_lost()) / square(eta)),
          tint(color) {}

    LobeValue evaluate(const Vec3& to_light) const {
        const Mask crosses = to_light.z < 0;
        GlassTables::Side lit = side;
        lit.on_eta_axis = select(crosses, side.opposite().on_eta_axis, side.on_eta_axis);
        const Float pdf = where(abs(to_light.z) > least_cosine,
                                select(crosses, crossing, 1 - crossing) * (0.5F * inv_pi));
        return {tint * (2 * pdf * abs(to_light.z) * select(crosses, far_scale, near_scale) *
                        lit.lost(to_light)),
                pdf};
    }

    /// Evenly and not by the cosine, since on smoother glass the lobe hugs the horizon.
    LobeSample sample(const Vec3& u) const {
        const Vec3 near = spherical_direction(complement(u.y), u.y, u.x);
        return {select(u.z < crossing, -near, near), is_above(near)};
    }
};

}  // namespace scrim
