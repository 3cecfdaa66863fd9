// An image's pixels as colours.
#pragma once

#include "core/color/rgb.h"
#include "scrim/image.h"

namespace scrim {

/// Where red, green and blue stand within each pixel.
using ColorChannels = std::array<size_t, 3>;

inline Rgbf color_at(const Image& image, size_t pixel, const ColorChannels& at = {0, 1, 2}) {
    const float* values = image.pixel(pixel);
    return {values[at[0]], values[at[1]], values[at[2]]};
}

inline void set_color(Image& image, size_t pixel, const Rgbf& color,
                      const ColorChannels& at = {0, 1, 2}) {
    float* values = image.pixel(pixel);
    values[at[0]] = color.r;
    values[at[1]] = color.g;
    values[at[2]] = color.b;
}

}  // namespace scrim
