// Between lanes and rows of words in memory, four words at a time. On many processors this is
// several times faster than their own gather instruction.
#pragma once

#include <array>
#include <cstring>
#include <utility>

#include "core/lanes/lanes.h"

namespace scrim::native {

/// Takes the same four words from each quad of `a` and `b`. Numbers from 4 on mean `b`.
template <int... Picks>
Floats shuffle_quads(Floats a, Floats b) {
    constexpr auto source = [](int lane) {
        const int pick = std::array{Picks...}[lane % 4];
        return lane / 4 * 4 + pick % 4 + pick / 4 * lane_count;
    };
    return [&]<int... Lane>(std::integer_sequence<int, Lane...>) {
        return __builtin_shufflevector(a, b, source(Lane)...);
    }
    (std::make_integer_sequence<int, lane_count>());
}

/// Transposes the 4 by 4 blocks that the quads of four vectors form.
inline std::array<Floats, 4> transpose(const std::array<Floats, 4>& v) {
    const Floats low01 = shuffle_quads<0, 4, 1, 5>(v[0], v[1]);
    const Floats low23 = shuffle_quads<0, 4, 1, 5>(v[2], v[3]);
    const Floats high01 = shuffle_quads<2, 6, 3, 7>(v[0], v[1]);
    const Floats high23 = shuffle_quads<2, 6, 3, 7>(v[2], v[3]);
    return {shuffle_quads<0, 1, 4, 5>(low01, low23), shuffle_quads<2, 3, 6, 7>(low01, low23),
            shuffle_quads<0, 1, 4, 5>(high01, high23), shuffle_quads<2, 3, 6, 7>(high01, high23)};
}

/// Reads no more than `Words`, so that a table of short rows needs no padding.
template <int Words>
Quad load_quad(const float* words) {
    using Word [[gnu::may_alias]] = float;
    using Unaligned [[gnu::may_alias, gnu::aligned(4)]] = Quad;
    const Word* source = words;
    if constexpr (Words == 1) return Quad{source[0], 0, 0, 0};
    if constexpr (Words == 2) return Quad{source[0], source[1], 0, 0};
    if constexpr (Words == 3) return Quad{source[0], source[1], source[2], 0};
    return *reinterpret_cast<const Unaligned*>(words);
}

/// The `Words` (1 to 4) that start at `row_of(lane)`, for each lane.
template <int Words>
std::array<Floats, 4> load_transposed(auto&& row_of) {
    const auto every_fourth = [&](int first) {
        return join([&](int quad) { return load_quad<Words>(row_of(first + 4 * quad)); });
    };
    return transpose({every_fourth(0), every_fourth(1), every_fourth(2), every_fourth(3)});
}

template <int Words>
std::array<Floats, 4> load_transposed(const float* words, const int32_t* offsets) {
    return load_transposed<Words>([=](int lane) { return words + offsets[lane]; });
}

/// Writes four words for each lane, in rows that are `stride` words apart.
inline void store_transposed(const std::array<Floats, 4>& columns, float* words,
                             std::ptrdiff_t stride) {
    const std::array<Floats, 4> rows = transpose(columns);
#pragma GCC unroll 16
    for (int lane = 0; lane < lane_count; ++lane) {
        std::memcpy(words + lane * stride,
                    reinterpret_cast<const Quad*>(&rows[lane % 4]) + lane / 4, sizeof(Quad));
    }
}

}  // namespace scrim::native
