#pragma once

#include "bsdf/lobes/fresnel.h"
#include "bsdf/lobes/microfacets.h"

namespace scrim {

/// How a dielectric microfacet divides light.
struct FresnelSplit {
    Rgb reflected, refracted;
    Float probability;  // That a sample is reflected.
};

/// Rough glass that loses nothing, with any Fresnel term and no table. One bounce is that of Walter
/// et al. (2007). A ray that the microfacets would block is lifted clear of them, by about their
/// slope, and stands for the later bounces. That map can be inverted, so the density of those rays
/// is known, and the weight of clear glass is exactly 1. It is not reciprocal.
template <class Fresnel>
struct ConservingGlassLobe {
    Vec3 to_viewer;
    Microfacets microfacets;
    Float eta;  // Below the surface over above it. Not 1.
    Fresnel fresnel;
    Float hidden_from_viewer = microfacets.hidden_ratio(to_viewer);

    LobeValue evaluate(const Vec3& to_light) const {
        const Float side = sign(to_light.z);
        const Float drop = lift_of(to_light) * reciprocal(max(square(to_light.z), 1e-12F));
        const Vec3 lowered(to_light.x, to_light.y, to_light.z * (1 - drop));
        const Float shrink = inverse_sqrt(squared_length(lowered));
        const Vec3 blocked = lowered * shrink;
        const Float jacobian = (1 + drop) * shrink * square(shrink);

        const LobeValue once = unmasked(to_light, side, escaping(to_light, side));
        const LobeValue later = unmasked(blocked, side, (1 - escaping(blocked, side)) * jacobian);
        return where(is_above(to_viewer) & (abs(to_light.z) > least_cosine),
                     LobeValue{once.bsdf_cos + later.bsdf_cos, once.pdf + later.pdf});
    }

    LobeSample sample(const Vec3& u) const {
        const Vec3 normal = microfacets.sample_visible_normal(to_viewer, u.xy());
        const Float cosine = saturate(dot(to_viewer, normal));
        const Float probability = fresnel(cosine).probability;
        const Mask is_reflected = u.z < probability;
        const Float side = select(is_reflected, 1.F, -1.F);
        const Vec3 once =
            select(is_reflected, reflect(to_viewer, normal),
                   refract(to_viewer, normal, eta, refraction_at(cosine, eta).cosine));

        // The root of a quadratic, in the form that does not cancel.
        const Float height = once.z * side, lift = lift_of(once);
        const Float far_root = 0.5F * (abs(height) + sqrt(square(height) + 4 * lift));
        const Vec3 lifted(once.x, once.y, side * select(height > 0, far_root, lift / far_root));
        const Float reused =
            select(is_reflected, u.z / probability, (u.z - probability) / (1 - probability));
        return {normalize_or(select(reused < escaping(once, side), once, lifted), {0, 0, side}),
                is_above(to_viewer)};
    }

private:
    Float lift_of(const Vec3& v) const {
        return square(microfacets.alpha_x * v.x) + square(microfacets.alpha_y * v.y);
    }

    /// `side` is 1 for a reflected ray, and -1 for a refracted one, wherever it points.
    Float escaping(const Vec3& v, Float side) const {
        return where(v.z * side > 0, microfacets.also_visible_from(v, hidden_from_viewer));
    }

    /// The rays that the visible microfacets send this way, times `scale`.
    LobeValue unmasked(const Vec3& v, Float side, Float scale) const {
        const Mask is_reflected = side > 0;
        const Vec3 between = normalize_or(to_viewer + v * select(is_reflected, 1, eta), {0, 0, 1});
        const Vec3 half = between * select(is_reflected, 1, sign(1 - eta));
        const Float cos_viewer = dot(to_viewer, half), cos_light = dot(v, half);
        const Float spread = select(is_reflected, 0.25F,
                                    -cos_light * cos_viewer / square(cos_viewer / eta + cos_light));
        const Float rays =
            scale * microfacets.density(half) * spread / ((1 + hidden_from_viewer) * to_viewer.z);
        const FresnelSplit split = fresnel(saturate(cos_viewer));
        return where(
            (cos_viewer > 0) & (cos_light * side > 0) & is_finite(rays),
            LobeValue{select(is_reflected, split.reflected, split.refracted) * rays,
                      select(is_reflected, split.probability, 1 - split.probability) * rays});
    }
};

}  // namespace scrim
