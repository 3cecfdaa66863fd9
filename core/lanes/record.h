// Whole-struct operations on records: structs made of nothing but Float, Int and UInt.
#pragma once

#include <algorithm>
#include <array>
#include <type_traits>

#include "core/lanes/transpose.h"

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

template <Record T>
void set_word(T& record, int word, Float value) {
    __builtin_memcpy(reinterpret_cast<Float*>(&record) + word, &value, sizeof(Float));
}

/// The record whose n-th word is `word_at(n)`.
template <Record T>
T make_record(auto&& word_at) {
    T record;
#pragma GCC unroll 32
    for (int word = 0; word < word_count<T>; ++word) set_word(record, word, word_at(word));
    return record;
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

/// `record` with its first set lane copied over the unset ones, which makes them safe to compute
/// on.
template <Record T>
T repeat_first(Mask mask, const T& record) {
    const int first = std::countr_zero(mask.bits());
    return make_record<T>([&](int word) {
        const auto bits = std::bit_cast<Int>(get_word(record, word));
        return std::bit_cast<Float>(select(mask, bits, bits[first]));
    });
}

/// The record whose words start at `row_of(lane)`, for each lane.
template <Record T>
[[gnu::flatten]] T gather_rows(auto&& row_of) {
    constexpr int run = std::min(word_count<T>, 4);
    T record;
#pragma GCC unroll 16
    for (int next = 0; next < word_count<T>; next += run) {
        const int word = std::min(next, word_count<T> - run);  // The last run may overlap.
        const auto columns =
            native::load_transposed<run>([&](int lane) { return row_of(lane) + word; });
        for (int column = 0; column < run; ++column)
            set_word(record, word + column, Float(columns[column]));
    }
    return record;
}

/// `table[index]` for each lane, where `T` is the lane form of the plain struct `Plain`.
template <Record T, class Plain>
[[gnu::flatten]] T gather_record(const Plain* table, Int index) {
    static_assert(sizeof(Plain) * lane_count == sizeof(T));
    std::array<int32_t, lane_count> offsets;
    (index * word_count<T>).store(offsets.data());
    // Reading them back is cheaper than the lane extractions that GCC prefers.
    asm("" : "+m"(offsets));
    return gather_rows<T>(
        [&](int lane) { return reinterpret_cast<const float*>(table) + offsets[lane]; });
}

}  // namespace scrim
