#pragma once

#include "bsdf/lobes/microfacets.h"

namespace scrim {

/// One bounce off mirror microfacets (Walter et al. 2007).
template <class Fresnel>
struct RoughReflectionLobe {
    Vec3 to_viewer;
    Microfacets microfacets;
    Fresnel fresnel;
    Float hidden_from_viewer;
    Float view_factor;  // G1 / (4 cos), which turns facet density into that of mirrored directions.

    RoughReflectionLobe(const Vec3& view, const Microfacets& surface, const Fresnel& reflectance)
        : to_viewer(view),
          microfacets(surface),
          fresnel(reflectance),
          hidden_from_viewer(surface.hidden_ratio(view)),
          view_factor(where(is_above(view), reciprocal((1 + hidden_from_viewer) * 4 * view.z))) {}

    LobeValue evaluate(const Vec3& to_light) const {
        const Vec3 half = normalize_or(to_viewer + to_light, {0, 0, 1});
        const Float mirrored = where(is_above(to_light), microfacets.density(half) * view_factor);
        const Float drawn = draws_grooves() ? Microfacets::visible_in_groove(to_viewer, half) *
                                                  (1 + hidden_from_viewer)
                                            : 1;
        return {fresnel(saturate(dot(to_viewer, half))) *
                    (mirrored * microfacets.also_visible_from(to_light, hidden_from_viewer)),
                mirrored * drawn};
    }

    LobeSample sample(const Vec3& u) const {
        const Vec3 to_light = reflect(
            to_viewer, draws_grooves() ? microfacets.sample_groove_normal(to_viewer, u)
                                       : microfacets.sample_visible_normal(to_viewer, u.xy()));
        return {to_light, is_above(to_viewer) & is_above(to_light)};
    }

    bool draws_grooves() const {
        return microfacets.shape == Microfacets::Shape::beckmann &&
               microfacets.masking == Microfacets::Masking::height_correlated;
    }
};

}  // namespace scrim
