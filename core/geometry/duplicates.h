#pragma once

#include <algorithm>
#include <bit>
#include <vector>

#include "core/math/vector.h"

namespace scrim {

/// Equal for equal vectors, whatever the signs of their zeros.
inline std::array<uint32_t, 3> bits_of(const Vec3f& v) {
    return std::bit_cast<std::array<uint32_t, 3>>(v + Vec3f(0, 0, 0));
}

/// For each of `count` items, the first that has the same `key_of(item)`.
std::vector<int32_t> first_with_same(size_t count, auto&& key_of) {
    std::vector<std::pair<decltype(key_of(0)), int32_t>> sorted;
    sorted.reserve(count);
    for (int32_t item = 0; size_t(item) < count; ++item) sorted.emplace_back(key_of(item), item);
    std::ranges::sort(sorted);
    std::vector<int32_t> firsts(count);
    for (size_t place = 0, first = 0; place < count; ++place) {
        if (sorted[place].first != sorted[first].first) first = place;
        firsts[sorted[place].second] = sorted[first].second;
    }
    return firsts;
}

}  // namespace scrim
