#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

namespace scrim {

/// The value that this fraction of the others lie below. There must be some.
inline float quantile_of(std::vector<float> values, float fraction) {
    const auto nth = values.begin() + std::ptrdiff_t(fraction * float(values.size() - 1));
    std::ranges::nth_element(values, nth);
    return *nth;
}

}  // namespace scrim
