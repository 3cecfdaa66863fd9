// The controls of a material's inside, which is homogeneous.
#pragma once

#include "bsdf/textures/input.h"

namespace scrim {

template <class Input>
auto even_value(const Parameters& in, std::string_view name, const Input& input) {
    if (!input.constant()) in.warn(name, "is the same all through the inside, so its mean is used");
    return input.average();
}

inline float read_even(Parameters& in, std::string_view name, float fallback, Range range,
                       std::string_view help) {
    return even_value(in, name, ScalarInput(in, name, fallback, range, help));
}

inline Rgbf read_even(Parameters& in, std::string_view name, const Rgbf& fallback, ColorUse use,
                      std::string_view help) {
    return per_channel([](float c) { return std::max(c, 0.F); },
                       even_value(in, name, ColorInput(in, name, fallback, use, help)));
}

}  // namespace scrim
