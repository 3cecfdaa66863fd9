#pragma once

#include "core/image/image.h"

namespace scrim {

/// How linear light becomes values for a screen.
struct Display {
    enum class ToneMap { clip, reinhard };

    float exposure = 0;  // In stops.
    float gamma = -1;    // -1 for the sRGB curve.
    ToneMap tone_map = ToneMap::clip;
    float key = 0.18F;
    float burn = 0;

    /// Empty for the default: the curve that the members above make, or if they are untouched, the
    /// first view of $OCIO's config.
    std::string view;
};

/// The views that there are without $OCIO. Each is one curve for all three channels.
inline constexpr std::array<const char*, 2> built_in_views{"srgb", "filmic"};

/// The name of the view that `to_display` would use. Throws InputError if there is none such.
std::string view_name(const Display& display);

/// Takes Y or RGB with an optional premultiplied A, and gives values in [0, 1] with straight alpha.
/// Colours are first brought from the image's primaries to those that the view expects.
Image to_display(Image image, const Display& display);

}  // namespace scrim
