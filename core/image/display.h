#pragma once

#include "core/image/color_config.h"
#include "core/image/image.h"
#include "scrim/image_file.h"

namespace scrim {

/// Marks an image whose colour may exceed its alpha, as a highlight on transparent glass does.
inline constexpr const char* adds_light_attribute = "scrim/addsLight";

/// The views that there are without $OCIO. Each is one curve for all three channels.
inline constexpr std::array<const char*, 2> built_in_views{"srgb", "filmic"};

/// The name of the view that `to_display` would use. Throws InputError if there is none such.
std::string view_name(const Display& display, const ColorConfig& config);

/// Gives the image the gamma that `to_display` encodes with. That of a config's view is unknown.
void label_for_display(Image& image, const Display& display, const ColorConfig& config);

/// Takes Y or RGB with an optional premultiplied A, and gives values in [0, 1] with straight alpha.
/// Colours are first brought from the image's primaries to those that the view expects.
Image to_display(Image image, const Display& display, const ColorConfig& config);

}  // namespace scrim
