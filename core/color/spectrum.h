// Spectra become RGB as they are read, by the CIE 1931 observer.
#pragma once

#include <vector>

#include "core/color/rgb.h"
#include "core/math/vector.h"

namespace scrim {

struct SpectrumPoint {
    float nanometres;
    float value;
};

/// Linear between its points, which ascend in wavelength, and zero outside them.
using Spectrum = std::vector<SpectrumPoint>;

/// The colour of light with this spectrum. Negative channels become zero.
Rgbf light_to_rgb(const Spectrum& spectrum);
Vec3f light_to_xyz(const Spectrum& spectrum);

/// The colour of a surface with this spectrum under daylight (D65), kept within [0, 1].
Rgbf reflectance_to_rgb(const Spectrum& spectrum);

/// Planck's law, in watts per square metre, steradian and nanometre.
Spectrum blackbody(float kelvin);

/// RGB is in the working space.
Rgbf xyz_to_rgb(const Vec3f& xyz);
Vec3f rgb_to_xyz(const Rgbf& working);

}  // namespace scrim
