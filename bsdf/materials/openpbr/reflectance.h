// The Fresnel terms of OpenPBR's base, by the cosine at a microfacet.
#pragma once

#include "bsdf/lobes/fresnel.h"
#include "bsdf/lobes/thin_film.h"
#include "core/color/color_curve.h"

namespace scrim {

/// The film that lies on a dielectric or a metal.
struct FilmLayer {
    ThinFilm film;  // It has no coherence where the material has no film.
    Float weight;

    /// The whole Fresnel term by the root of the cosine, if it is the same at every hit.
    const ColorCurve* folded = nullptr;

    /// Blends the bare term with the one under the film.
    Rgb over(Float cosine, auto&& bare, auto&& covered) const {
        if (film.coherence == nullptr) return bare();
        if (folded != nullptr) return (*folded)(sqrt(cosine));
        return none(weight > 0) ? bare() : mix(bare(), covered(), weight);
    }
};

/// Seen from the thinner side.
struct DielectricReflectance {
    Float eta;
    Float scale;
    FilmLayer layer;
    Float lower_ior;  // Under the film.

    Rgb operator()(Float cosine) const {
        return layer.over(
                   cosine, [&] { return Rgb(dielectric_reflectance(cosine, eta)); },
                   [&] { return layer.film.on_dielectric(cosine, lower_ior); }) *
               scale;
    }
};

/// Colours a dielectric's reflection, and leaves what it passes as it is.
struct ReflectionTint {
    Rgb color;
    Rgb head_on_loss;  // For each unit that it passes, so that grazing angles keep their colour.

    Rgb operator()(const Rgb& reflectance) const {
        return color * saturate(reflectance - head_on_loss * (1 - reflectance));
    }
};

template <class Fresnel>
struct TintedReflectance {
    Fresnel fresnel;
    ReflectionTint tint;

    Rgb operator()(Float cosine) const { return tint(fresnel(cosine)); }
};

/// Schlick's term with a dip near 82 degrees (Kutz, Hašan and Edmondson 2021, "F82-tint").
struct MetalReflectance {
    Rgb f0, dip;
    Float weight;
    Complex<Rgb> ior;  // Under the film.
    FilmLayer layer;

    static constexpr float dip_cosine = 1.F / 7;

    static Rgb dip_for(const Rgb& f0, const Rgb& edge_color) {
        const Float rise = schlick_weight(dip_cosine);
        return (1 - edge_color) * mix(f0, Rgb(1), rise) / (dip_cosine * (1 - dip_cosine) * rise);
    }

    Rgb operator()(Float cosine) const {
        const auto bare = [&] {
            const Float rise = schlick_weight(cosine);
            return mix(f0, Rgb(1), rise) - dip * (cosine * (1 - cosine) * rise);
        };
        return saturate(layer.over(cosine, bare, [&] {
            return layer.film.on_conductor(cosine, ior);
        }) * weight);
    }
};

}  // namespace scrim
