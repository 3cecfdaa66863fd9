#pragma once

#include "core/image/texels.h"
#include "core/plugin/parameters.h"

namespace scrim {

/// Mitsuba 0.x's `gamma`, which its bitmaps and environment maps share.
inline Encoding read_legacy_encoding(Parameters& in) {
    if (!in.is_legacy()) return {};
    in.ignore("cache", "Images are held in memory.");
    const float gamma = in.number("gamma", 0, {-1, infinity},
                                  "The file's gamma. -1 is sRGB, and 0 goes by the format.");
    using enum Encoding::Curve;
    return {.curve = gamma > 0 ? power : gamma < 0 ? srgb : by_format, .gamma = gamma};
}

}  // namespace scrim
