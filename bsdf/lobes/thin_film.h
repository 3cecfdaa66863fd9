#pragma once

#include <optional>
#include <vector>

#include "core/color/rgb.h"
#include "scrim/image.h"

namespace scrim {

template <class T>
struct Complex {
    T real, imaginary;
};

/// The Fourier transform of each channel's spectral response: what is left of the interference
/// of two waves, by the difference of their paths.
class SpectralCoherence {
public:
    struct Key {
        std::optional<Chromaticities> primaries;

        bool operator==(const Key&) const = default;
    };

    /// In nanometres. Beyond it, waves add as if they were incoherent.
    static constexpr float longest_path = 8184;

    explicit SpectralCoherence(const Key& key);

    Complex<Rgb> operator()(Float path_difference) const;

private:
    std::vector<Complex<Rgbf>> rows_;
};

/// A clear film about as thick as a wavelength. Its reflectance is Airy's sum, which is integrated
/// over the spectrum term by term (Belcour and Barla 2017).
struct ThinFilm {
    const SpectralCoherence* coherence;
    Float thickness;  // In nanometres.
    Float ior;
    Float upper_ior;   // Of what lies on it.
    Float cosine_ior;  // Of the medium in which cosines are given.

    Rgb on_dielectric(Float cosine, Float lower_ior) const;
    Rgb on_conductor(Float cosine, const Complex<Rgb>& lower_ior) const;
};

}  // namespace scrim
