#pragma once

#include "core/color/rgb.h"

namespace scrim {

class Film;

/// What a pixel's shadow catchers add to its colour, and how much of the background they let show.
/// Laid over their own render, the pixel is then exactly as if they had been rendered with it.
struct CaughtShadow {
    CaughtShadow() = default;

    CaughtShadow(const Film& film, size_t pixel);

    Rgbf tint{0};
    float transparency = 0;
    Rgbf floor{0};  // Their own render, where they are.
};

}  // namespace scrim
