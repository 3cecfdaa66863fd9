#include "bsdf/lobes/fibre.h"

#include "bsdf/lobes/fresnel.h"

namespace scrim {
namespace {

/// exp(exponent - x) times the Bessel function I0(x) (Abramowitz and Stegun, 9.8.1 and 9.8.2).
Float scaled_bessel(Float x, Float exponent) {
    const Mask is_small = x < 3.75F;
    const Float small = polynomial(square(x * (1 / 3.75F)), 1.F, 3.5156229F, 3.0899424F, 1.2067492F,
                                   0.2659732F, 0.0360768F, 0.0045813F);
    const Float far = max(x, 3.75F);
    const Float large =
        polynomial(3.75F / far, 0.39894228F, 0.01328592F, 0.00225319F, -0.00157565F, 0.00916281F,
                   -0.02057706F, 0.02635537F, -0.01647633F, 0.00392377F) *
        inverse_sqrt(far);
    return select(is_small, small, large) * exp(max(exponent - where(is_small, x), -80));
}

/// The fraction of a logistic distribution that lies within half a turn of its centre.
Float within_half_turn(Float logistic_scale) {
    const Float tail = exp(max(-pi / logistic_scale, -80));
    return (1 - tail) / (1 + tail);
}

Float inverse_sine(Float x) { return 0.5F * pi - acos(x); }

Float power_of_twenty(Float x) { return square(square(x * square(square(x)))); }

}  // namespace

LobeValue FibreLobe::evaluate(const Vec3& to_light) const {
    const Float cosine = sqrt(square(to_light.x) + square(to_light.z));
    const Float gap = square(cosine - cone.cos) + square(to_light.y - cone.sin);
    const Float along = scaled_bessel(cosine * cone.cos / variance, -0.5F * gap / variance) /
                        (variance * (1 - exp(max(-2 / variance, -80))));

    const Float turns =
        (atan2(to_light.x, select(cosine > 0, to_light.z, 1)) - azimuth) * (0.5F * inv_pi);
    const Float tail = exp(max(-2 * pi * abs(turns - floor(turns + 0.5F)) / logistic_scale, -80));
    const Float pdf =
        along * tail / (logistic_scale * square(1 + tail) * within_half_turn(logistic_scale));
    return {attenuation * pdf, pdf};
}

LobeSample FibreLobe::sample(const Vec3& u) const {
    const Float floor = exp(max(-2 / variance, -80));
    const Float drop = min(-variance * log(max(1 - u.x + u.x * floor, 1e-30F)), 2);
    const Float sine = clamp(
        (1 - drop) * cone.sin + safe_sqrt(drop * (2 - drop)) * sin_cos_turns(u.z).cos * cone.cos,
        -1, 1);

    const Float place =
        clamp((2 * u.y - 1) * within_half_turn(logistic_scale), -almost_one, almost_one);
    const SinCos around = sin_cos(azimuth + logistic_scale * log((1 + place) / (1 - place)));
    return {{complement(sine) * around.sin, sine, complement(sine) * around.cos}, true};
}

FibreCrossing::FibreCrossing(const Vec3& to_viewer, Float eta, const Rgb& absorption)
    : inclination_{to_viewer.y, max(sqrt(square(to_viewer.x) + square(to_viewer.z)), 1e-6F)},
      viewer_azimuth_(atan2(to_viewer.x, select(inclination_.cos > 1e-6F, to_viewer.z, 1))) {
    // Where across its width the ray meets the fibre, from -1 to 1.
    const Float offset = clamp(to_viewer.x * sign(to_viewer.z) / inclination_.cos, -1, 1);
    const Float root = max(safe_sqrt(square(eta) - square(inclination_.sin)), 1e-6F);
    const Float inner_sine = clamp(offset * inclination_.cos / root, -1, 1);
    outer_angle_ = inverse_sine(offset);
    inner_angle_ = inverse_sine(inner_sine);

    const Float crossing = 2 * complement(inner_sine) * eta / root;
    const Rgb passed =
        per_channel([&](Float rate) { return exp(max(-rate * crossing, -80)); }, absorption);
    const Float reflected = dielectric_reflectance(max(abs(to_viewer.z), 1e-6F), eta);
    const Rgb again = passed * reflected;
    attenuations_[0] = Rgb(reflected);
    attenuations_[1] = passed * square(1 - reflected);
    attenuations_[2] = attenuations_[1] * again;
    attenuations_[3] = ratio_or_zero(attenuations_[2] * again, 1 - again);
}

FibreLobe FibreCrossing::lobe(int order, Float shift, Float variance, Float logistic_scale) const {
    const auto [sin, cos] = sin_cos(shift);
    return {
        .attenuation = attenuations_[order],
        .cone = {inclination_.cos * sin - inclination_.sin * cos,
                 abs(inclination_.cos * cos + inclination_.sin * sin)},
        .variance = max(variance, 1e-5F),
        .azimuth = viewer_azimuth_ + order * (2 * inner_angle_ + pi) - 2 * outer_angle_,
        .logistic_scale = order + 1 == orders ? FibreLobe::all_round : max(logistic_scale, 1e-3F)};
}

Float fibre_variance(Float roughness) {
    return square(0.726F * roughness + 0.812F * square(roughness) +
                  3.7F * power_of_twenty(roughness));
}

Float fibre_logistic_scale(Float roughness) {
    return std::sqrt(pi / 8) * (0.265F * roughness +
                                square(roughness) * (1.194F + 5.372F * power_of_twenty(roughness)));
}

}  // namespace scrim
