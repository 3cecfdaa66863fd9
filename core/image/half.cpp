#include "core/image/half.h"

#include <Imath/half.h>

#include <algorithm>

namespace scrim {

uint16_t half_bits(float value) {
    return imath_float_to_half(std::clamp(value, -65504.F, 65504.F));
}

float rounded_to_half(float value) { return imath_half_to_float(half_bits(value)); }

}  // namespace scrim
