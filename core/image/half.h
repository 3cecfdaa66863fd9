#pragma once

#include <cstdint>

namespace scrim {

/// The nearest 16-bit float, which is never an infinity.
uint16_t half_bits(float value);
float rounded_to_half(float value);

}  // namespace scrim
