#pragma once

#include "core/color/rgb.h"

namespace scrim {

class Film;

/// What a pixel's shadow catchers add to its colour, and how much of the background they let show.
/// Laid over their own render, the pixel is then exactly as if they had been rendered with it.
struct CaughtShadow {
    CaughtShadow() = default;

    /// `light` and `alpha` are the pixel's, with the catchers opaque and black.
    CaughtShadow(const Film& film, size_t pixel, const Rgbf& light, float alpha);

    Rgbf tint{0};
    float transparency = 0;
};

}  // namespace scrim
