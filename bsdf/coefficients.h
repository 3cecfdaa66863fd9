#pragma once

#include "core/color/rgb.h"

namespace scrim {

/// A homogeneous medium's coefficients, per scene unit. All zero is a vacuum.
template <class T>
struct BasicCoefficients {
    Color<T> extinction, scattering;
    T anisotropy;  // The phase function's mean cosine.
};

using Coefficients = BasicCoefficients<Float>;

inline constexpr float highest_mean_cosine = 0.999F;

}  // namespace scrim
