// Scattering by a round fibre that lies along y (Chiang et al. 2016, after d'Eon et al. 2011).
#pragma once

#include "bsdf/lobes/lobe.h"

namespace scrim {

/// The light that has crossed the fibre a given number of times. It integrates to `attenuation`.
struct FibreLobe {
    Rgb attenuation;
    SinCos cone;           // The inclination that it leaves at.
    Float variance;        // Around the cone, in square radians.
    Float azimuth;         // From +z towards +x.
    Float logistic_scale;  // Of a logistic distribution around the azimuth.

    /// A scale that is as good as even.
    static constexpr float all_round = 50;

    LobeValue evaluate(const Vec3& to_light) const;
    LobeSample sample(const Vec3& u) const;
};

/// How one ray divides as it meets a fibre.
class FibreCrossing {
public:
    /// R, TT, TRT and all the rest.
    static constexpr int orders = 4;

    /// `absorption` is per radius.
    FibreCrossing(const Vec3& to_viewer, Float eta, const Rgb& absorption);

    /// `shift` is added to the mirror's inclination, in radians.
    FibreLobe lobe(int order, Float shift, Float variance, Float logistic_scale) const;

    Float viewer_azimuth() const { return viewer_azimuth_; }

private:
    SinCos inclination_;
    Float viewer_azimuth_, outer_angle_, inner_angle_;
    std::array<Rgb, orders> attenuations_;
};

/// Chiang's fits from a roughness of 0 to 1.
Float fibre_variance(Float roughness);
Float fibre_logistic_scale(Float roughness);

}  // namespace scrim
