// ICC profiles. Little CMS stays behind these functions.
#pragma once

#include "core/image/color_config.h"
#include "core/image/formats.h"

namespace scrim {

/// From codes to linear Rec. 709, with the profile's white as white. Empty unless the profile is a
/// sound one for RGB or grey.
ColorConversion icc_conversion(const std::string& profile);

/// Puts a gamma and primaries in place of a profile that says no more, as most do, since they are
/// much quicker to apply. One that cannot be used becomes `unsupported`.
void simplify_icc_profile(ImageHeader& header);

/// For Rec. 709's primaries, or for grey if there are fewer than three channels. Empty if the gamma
/// is not known.
std::string make_icc_profile(std::optional<float> gamma, size_t channels);

}  // namespace scrim
