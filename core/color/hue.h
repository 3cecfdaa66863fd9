#pragma once

#include "core/color/rgb.h"

namespace scrim {

/// Smith's (1978) hexcone. Hue counts in turns from red.
struct Hsv {
    Float hue, saturation, value;

    static Hsv of(const Rgb& c) {
        const Float top = max_channel(c), range = top - min_channel(c);
        const Float sixths =
            select(top == c.r, (c.g - c.b) / range,
                   select(top == c.g, 2 + (c.b - c.r) / range, 4 + (c.r - c.g) / range));
        return {where(range > 0, sixths / 6), where(top > 0, range / top), top};
    }

    Rgb rgb() const {
        const auto channel = [&](float peak) {
            const Float sixths_away = 6 * abs(fract(hue - peak + 0.5F) - 0.5F);
            return value * (1 - saturation * saturate(sixths_away - 1));
        };
        return {channel(0), channel(1.F / 3), channel(2.F / 3)};
    }
};

}  // namespace scrim
