#include "bsdf/lobes/thin_film.h"

#include "core/color/spectrum.h"

namespace scrim {
namespace {

constexpr int coherence_rows = 1024;

// Airy's series ends at the first term that is this faint. The rest is summed in closed form, as if
// each term were the same fraction of the last.
constexpr float faintest_term = 0.02F;
constexpr int most_terms = 12;

using Wave = Complex<Rgb>;

Wave operator*(const Wave& a, const Wave& b) {
    return {a.real * b.real - a.imaginary * b.imaginary,
            a.real * b.imaginary + a.imaginary * b.real};
}

Wave operator*(const Wave& a, const Rgb& scale) { return {a.real * scale, a.imaginary * scale}; }

Rgb intensity_of(const Wave& a) { return square(a.real) + square(a.imaginary); }

Rgb inverse_of(const Rgb& c) {
    return per_channel([](Float x) { return reciprocal(max(x, 1e-12F)); }, c);
}

Wave operator/(const Wave& a, const Wave& b) {
    return a * Wave{b.real, 0 - b.imaginary} * inverse_of(intensity_of(b));
}

/// For a square whose imaginary part is not negative.
Wave root_of(const Wave& a) {
    const Rgb modulus = per_channel(safe_sqrt, intensity_of(a));
    return {per_channel(safe_sqrt, (modulus + a.real) * 0.5F),
            per_channel(safe_sqrt, (modulus - a.real) * 0.5F)};
}

/// For light polarised across the plane of incidence, and along it.
template <class T>
using Polarised = std::array<T, 2>;

/// Fresnel's amplitude at a boundary is the difference of two of these over their sum.
Polarised<Float> admittances(Float ior, Float squared_sine) {
    const Float across = sqrt(max(square(ior) - squared_sine, 1e-10F));
    return {across, across * reciprocal(square(ior))};
}

Float amplitude_between(Float upper, Float lower) {
    return (upper - lower) * reciprocal(upper + lower);
}

/// `lower` holds the amplitudes that the film's underside reflects.
Rgb airy_reflectance(const ThinFilm& film, Float squared_sine, const Polarised<Float>& within,
                     const Polarised<Wave>& lower) {
    const Polarised<Float> above = admittances(film.upper_ior, squared_sine);
    Polarised<Wave> round_trip;
    Polarised<Rgb> incoherent;  // The transmittance without interference.
    Float strongest = 0;
    for (const int side : {0, 1}) {
        const Float upper = amplitude_between(above[side], within[side]);
        round_trip[side] = lower[side] * Rgb(-upper);
        const Rgb kept = intensity_of(round_trip[side]);
        incoherent[side] =
            (1 - intensity_of(lower[side])) * inverse_of(1 - kept) * (1 - square(upper));
        strongest = max(strongest, max_channel(kept));
    }

    const Float path = 2 * film.thickness * within[0];
    const Wave first = (*film.coherence)(path);
    Polarised<Wave> power = round_trip, last{power[0] * first, power[1] * first};
    Polarised<Rgb> sum{Rgb(0), Rgb(0)};
    Float strength = strongest;
    for (int term = 2; term <= most_terms; ++term, strength *= strongest) {
        const Mask goes_on = (strength > square(faintest_term)) &
                             (path * (term - 1) < SpectralCoherence::longest_path);
        if (none(goes_on)) break;
        const Wave coherence = (*film.coherence)(path * term);
        for (const int side : {0, 1}) {
            sum[side] += where(goes_on, last[side].real);
            power[side] = power[side] * round_trip[side];
            last[side] = select(goes_on, power[side] * coherence, last[side]);
        }
    }

    // A channel with negative responses can be more coherent than 1, and the rest must converge.
    const Wave step =
        first * per_channel([](Float x) { return inverse_sqrt(max(x, 1)); }, intensity_of(first));
    Rgb transmittance(0);
    for (const int side : {0, 1}) {
        const Wave ratio = round_trip[side] * step;
        const Wave rest = last[side] / Wave{1 - ratio.real, 0 - ratio.imaginary};
        transmittance += incoherent[side] * (Rgb(0.5F) + sum[side] + rest.real);
    }
    return saturate(1 - transmittance);
}

}  // namespace

SpectralCoherence::SpectralCoherence(const Key& key) : rows_(coherence_rows) {
    const std::vector<SpectralResponse> responses = spectral_responses(key.primaries);
    for (int row = 0; row + 1 < coherence_rows; ++row) {
        const float path = longest_path * float(row) / (coherence_rows - 1);
        for (const auto& [nanometres, color] : responses) {
            rows_[row].real += color * std::cos(2 * pi * path / nanometres);
            rows_[row].imaginary += color * std::sin(2 * pi * path / nanometres);
        }
    }
}

Complex<Rgb> SpectralCoherence::operator()(Float path_difference) const {
    const Float scaled = saturate(path_difference * (1 / longest_path)) * (coherence_rows - 1);
    const Int row = min(Int(scaled), coherence_rows - 2);
    const auto [low, high] =
        gather_rows<std::array<Wave, 2>>([&](int lane) { return &rows_[row[lane]].real.r; });
    const Float fraction = scaled - Float(row);
    return {mix(low.real, high.real, fraction), mix(low.imaginary, high.imaginary, fraction)};
}

Rgb ThinFilm::on_dielectric(Float cosine, Float lower_ior) const {
    const Float squared_sine = square(cosine_ior) * (1 - square(cosine));
    const Polarised<Float> within = admittances(ior, squared_sine);
    const Polarised<Float> below = admittances(lower_ior, squared_sine);
    const auto reflected = [&](int side) {
        return Wave{Rgb(amplitude_between(within[side], below[side])), Rgb(0)};
    };
    return airy_reflectance(*this, squared_sine, within, {reflected(0), reflected(1)});
}

Rgb ThinFilm::on_conductor(Float cosine, const Complex<Rgb>& lower_ior) const {
    const Float squared_sine = square(cosine_ior) * (1 - square(cosine));
    const Polarised<Float> within = admittances(ior, squared_sine);
    const Wave permittivity = lower_ior * lower_ior;
    const Wave below = root_of({permittivity.real - Rgb(squared_sine), permittivity.imaginary});
    const auto reflected = [&](const Wave& upper) {
        return Wave{upper.real - below.real, upper.imaginary - below.imaginary} /
               Wave{upper.real + below.real, upper.imaginary + below.imaginary};
    };
    return airy_reflectance(
        *this, squared_sine, within,
        {reflected({Rgb(within[0]), Rgb(0)}), reflected(permittivity * Rgb(within[1]))});
}

}  // namespace scrim
