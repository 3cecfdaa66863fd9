#pragma once

#include "core/lanes/record.h"

namespace scrim {

/// `table[index]` and the entries after it, `Count` in all, where `T` is the lane form of `Plain`.
/// They must fill a whole number of quads.
template <Record T, int Count, class Plain>
[[gnu::flatten]] std::array<T, Count> gather_run(const Plain* table, Int index) {
    constexpr int words = word_count<T> * Count;
    static_assert(sizeof(Plain) * lane_count == sizeof(T) && words % 4 == 0);
    std::array<int32_t, lane_count> offsets;
    (index * word_count<T>).store(offsets.data());
    asm("" : "+m"(offsets));  // As in `gather_record`.

    std::array<T, Count> run;
#pragma GCC unroll 4
    for (int word = 0; word < words; word += 4) {
        const auto columns = native::load_transposed<4>(
            reinterpret_cast<const float*>(table) + word, offsets.data());
        for (int column = 0; column < 4; ++column)
            set_word(run, word + column, Float(columns[column]));
    }
    return run;
}

}  // namespace scrim
