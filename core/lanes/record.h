// Whole-struct operations on records: structs made of nothing but Float, Int and UInt.
#pragma once

#include <array>
#include <type_traits>

#include "core/lanes/lanes.h"

namespace scrim {

template <class T>
concept Record = std::is_trivially_copyable_v<T> && alignof(T) == alignof(Float);

template <Record T>
inline constexpr int word_count = sizeof(T) / sizeof(Float);

template <Record T>
Float get_word(const T& record, int word) {
    Float value;
    __builtin_memcpy(&value, reinterpret_cast<const Float*>(&record) + word, sizeof(Float));
    return value;
}

/// The record whose n-th word is `word_at(n)`.
template <Record T>
T make_record(auto&& word_at) {
    std::array<Float, word_count<T>> words;
#pragma GCC unroll 32
    for (int word = 0; word < word_count<T>; ++word) words[word] = word_at(word);
    return std::bit_cast<T>(words);
}

template <Record T>
T select(Mask mask, const T& if_set, const T& otherwise) {
    return make_record<T>(
        [&](int word) { return select(mask, get_word(if_set, word), get_word(otherwise, word)); });
}

/// `value` in the set lanes and zero in the others, whatever they held.
template <Record T>
T where(Mask mask, const T& value) {
    return make_record<T>([&](int word) { return select(mask, get_word(value, word), 0); });
}

/// `table[index]` for each lane, where `T` is the lane form of the plain struct `Plain`.
template <Record T, class Plain>
T gather_record(const Plain* table, Int index) {
    static_assert(sizeof(Plain) * lane_count == sizeof(T));
    const Int first_word = index * word_count<T>;
    return make_record<T>([&](int word) {
        return Float(
            native::gather(reinterpret_cast<const float*>(table) + word, first_word.values));
    });
}

}  // namespace scrim
