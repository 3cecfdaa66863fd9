#pragma once

#include "core/image/image.h"

namespace scrim {

/// How linear light becomes values for a screen.
struct Display {
    enum class ToneMap { clip, reinhard };

    float exposure = 0;  // In stops. Reinhard's operator sets its own.
    float gamma = -1;    // -1 for the sRGB curve.
    ToneMap tone_map = ToneMap::clip;
    float key = 0.18F;
    float burn = 0;
};

/// Takes Y or RGB with an optional premultiplied A, and gives values in [0, 1] with straight alpha.
Image to_display(Image image, const Display& display);

}  // namespace scrim
