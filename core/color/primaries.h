// Going between linear RGB spaces.
#pragma once

#include "core/color/rgb.h"
#include "core/math/transform.h"
#include "scrim/image.h"

namespace scrim {

inline constexpr Chromaticities::Point aces_white{0.32168F, 0.33767F};
inline constexpr Chromaticities aces_ap0{
    {0.7347F, 0.2653F}, {0, 1}, {0.0001F, -0.077F}, aces_white};
inline constexpr Chromaticities aces_ap1{
    {0.713F, 0.293F}, {0.165F, 0.830F}, {0.128F, 0.044F}, aces_white};
inline constexpr Chromaticities rec2020{{0.708F, 0.292F}, {0.170F, 0.797F}, {0.131F, 0.046F}, d65};
inline constexpr Chromaticities p3_d65{{0.680F, 0.320F}, {0.265F, 0.690F}, {0.150F, 0.060F}, d65};

/// How OpenEXR says that three channels are X, Y and Z.
inline constexpr Chromaticities cie_xyz{{1, 0}, {0, 1}, {0, 0}, {1.F / 3, 1.F / 3}};

/// Whether they are the same, but for the digits that files round them to.
bool are_alike(const Chromaticities& a, const Chromaticities& b);

/// To CIE XYZ, in which white then has a luminance of 1.
Transform xyz_matrix(const Chromaticities& space);

/// White stays white, by Bradford's adaptation.
Transform conversion_matrix(const Chromaticities& from, const Chromaticities& to);

/// The space that `to_xyz` starts from. Such matrices often adapt to another white, which hides the
/// space's own, so a standard space is preferred if it fits.
Chromaticities identify_primaries(const Transform& to_xyz);

inline Rgbf converted(const Transform& matrix, const Rgbf& color) {
    const Vec3f result = matrix.vector({color.r, color.g, color.b});
    return {result.x, result.y, result.z};
}

}  // namespace scrim
