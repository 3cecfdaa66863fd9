#pragma once

#include "core/math/functions.h"

namespace scrim {

enum class Wrap { repeat, mirror, clamp };

/// Brings a whole-numbered coordinate into the image. Even NaN ends up inside.
inline Int wrapped(Float texel, int size, Wrap wrap) {
    const auto modulo = [&](int period) {
        return texel - floor((texel + 0.5F) * (1 / float(period))) * period;
    };
    if (wrap == Wrap::repeat) texel = modulo(size);
    if (wrap == Wrap::mirror) texel = min(modulo(2 * size), 2 * size - 1 - modulo(2 * size));
    return Int(clamp(texel, 0, size - 1));
}

}  // namespace scrim
