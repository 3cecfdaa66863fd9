// Spectra become RGB as they are read, by the CIE 1931 observer.
#pragma once

#include "core/color/working_space.h"
#include "scrim/value.h"

namespace scrim {

/// The colour of light with this spectrum. Negative channels become zero.
Rgbf light_to_rgb(const Spectrum& spectrum, const WorkingSpace& space);
Vec3f light_to_xyz(const Spectrum& spectrum);

/// The colour of a surface with this spectrum under daylight (D65), kept within [0, 1].
Rgbf reflectance_to_rgb(const Spectrum& spectrum, const WorkingSpace& space);

/// How much each channel sees of one wavelength. It may be negative.
struct SpectralResponse {
    float nanometres;
    Rgbf color;
};

/// At evenly spaced wavelengths. Each channel sums to 1, so that a flat reflectance stays grey.
std::vector<SpectralResponse> spectral_responses(const std::optional<Chromaticities>& primaries);

/// Planck's law, in watts per square metre, steradian and nanometre.
Spectrum blackbody(float kelvin);

}  // namespace scrim
