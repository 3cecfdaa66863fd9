// The lobes of Burley's principled model (2012 and 2015), as Mitsuba 3 defines them.
#pragma once

#include "bsdf/lobes/diffuse.h"
#include "bsdf/lobes/fresnel.h"
#include "bsdf/lobes/rough_reflection.h"

namespace scrim {

/// Schlick's fit follows the angle on the thinner side of the boundary.
inline Float schlick_weight(Float cosine, Float eta) {
    return schlick_weight(select(eta > 1, cosine, refraction_at(cosine, eta).cosine));
}

/// True dielectric reflection, plus Schlick's curve for the metallic and the tinted fraction.
struct DisneyFresnel {
    Float eta;
    Float dielectric_fraction;
    Rgb head_on;
    Float grazing;

    Rgb operator()(Float cosine) const {
        return Rgb(dielectric_fraction * dielectric_reflectance(cosine, eta)) +
               mix(head_on, Rgb(grazing), schlick_weight(cosine, eta));
    }
};

/// Diffuse reflection with retro-reflection, a flattening that mimics subsurface, and sheen.
struct DisneyDiffuseLobe {
    DiffuseLobe lambert;
    Float roughness, flatness;
    Rgb sheen;

    LobeValue evaluate(const Vec3& to_light) const;
    LobeSample sample(const Vec3& u) const { return lambert.sample(u); }
};

/// A long-tailed highlight, from the distribution that Burley calls GTR1.
struct ClearCoatLobe {
    Vec3 to_viewer;
    Float alpha, eta;

    LobeValue evaluate(const Vec3& to_light) const;
    LobeSample sample(const Vec3& u) const;
};

/// Blurred transmission through a sheet: a reflection lobe, to be added in a mirrored frame.
struct ThinTransmissionLobe {
    struct Transmittance {
        Float eta;
        Rgb tint;

        Rgb operator()(Float cosine) const {
            return tint * (1 - dielectric_reflectance(cosine, eta));
        }
    };

    RoughReflectionLobe<Transmittance> mirrored;

    LobeValue evaluate(const Vec3& to_light) const;
    LobeSample sample(const Vec3& u) const { return mirrored.sample(u); }
};

}  // namespace scrim
