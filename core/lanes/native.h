// The few lane operations that the compiler's vector extension lacks, for each instruction set.
// Intrinsics stay in this folder.
#pragma once

#include <array>
#include <cstdint>

#if defined(__AVX2__)
#include <immintrin.h>
#endif

namespace scrim {

#if defined(__AVX512DQ__)
inline constexpr int lane_count = 16;
#elif defined(__AVX2__)
inline constexpr int lane_count = 8;
#else
inline constexpr int lane_count = 4;
#endif

namespace native {

template <class T>
using Vector [[gnu::vector_size(4 * lane_count)]] = T;

using Floats = Vector<float>;
using Ints = Vector<int32_t>;
using Quad [[gnu::vector_size(16)]] = float;

#if defined(__AVX512DQ__)

using Flags = __mmask16;

// The masked forms spare GCC 12 a false warning about the unmasked forms' undefined operand.
inline constexpr Flags every_lane = 0xffff;

inline Flags less(Floats a, Floats b) { return _mm512_cmp_ps_mask(a, b, _CMP_LT_OQ); }
inline Flags less_or_equal(Floats a, Floats b) { return _mm512_cmp_ps_mask(a, b, _CMP_LE_OQ); }
inline Flags equal(Floats a, Floats b) { return _mm512_cmp_ps_mask(a, b, _CMP_EQ_OQ); }
inline Flags less(Ints a, Ints b) { return _mm512_cmplt_epi32_mask(__m512i(a), __m512i(b)); }
inline Flags less_or_equal(Ints a, Ints b) { return Flags(~less(b, a)); }
inline Flags equal(Ints a, Ints b) { return _mm512_cmpeq_epi32_mask(__m512i(a), __m512i(b)); }
inline Flags broadcast(bool value) { return value ? every_lane : 0; }
inline uint32_t to_bits(Flags flags) { return flags; }
inline Floats blend(Flags flags, Floats a, Floats b) { return _mm512_mask_blend_ps(flags, b, a); }
inline Floats sqrt(Floats x) { return _mm512_maskz_sqrt_ps(every_lane, x); }
inline Floats floor(Floats x) { return _mm512_floor_ps(x); }

// An estimate and one step of Newton's method take a quarter of the time of a division.
inline Floats reciprocal(Floats x) {
    const Floats guess = _mm512_maskz_rcp14_ps(every_lane, x);
    return guess + guess * (1 - x * guess);
}

inline Floats inverse_sqrt(Floats x) {
    const Floats guess = _mm512_maskz_rsqrt14_ps(every_lane, x);
    return guess + 0.5F * guess * (1 - x * guess * guess);
}

/// A function that moves the lanes to keep to the front.
inline auto compressor(Flags keep) {
    return [keep](Floats x) { return _mm512_maskz_compress_ps(keep, x); };
}

inline Floats gather(const void* words, Ints index) {
    return _mm512_mask_i32gather_ps(Floats{}, every_lane, __m512i(index), words, 4);
}

/// Picks from registers while the table is short enough for that to beat a gather.
inline Floats gather(const void* words, int size, Ints index) {
    if (size > 256) return gather(words, index);
    const auto* table = static_cast<const float*>(words);
    Floats found{};
    int first = 0;
    for (; first + 32 <= size; first += 32) {
        const Floats picked = _mm512_permutex2var_ps(_mm512_loadu_ps(table + first), __m512i(index),
                                                     _mm512_loadu_ps(table + first + 16));
        found = blend(less(index, Ints{} + first), found, picked);
    }
    for (; first < size; first += 16) {
        const Floats rest =
            _mm512_maskz_loadu_ps(less(Ints{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15},
                                       Ints{} + (size - first)),
                                  table + first);
        found = _mm512_mask_permutexvar_ps(found, less_or_equal(Ints{} + first, index),
                                           __m512i(index), rest);
    }
    return found;
}

/// The vector whose n-th quarter is `quad(n)`.
Floats join(auto&& quad) {
    const Floats low = _mm512_mask_broadcast_f32x4(
        _mm512_maskz_broadcast_f32x4(every_lane, quad(0)), 0x00f0, quad(1));
    return _mm512_mask_broadcast_f32x4(_mm512_mask_broadcast_f32x4(low, 0x0f00, quad(2)), 0xf000,
                                       quad(3));
}

#else

using Flags = Ints;

inline Flags less(auto a, auto b) { return a < b; }
inline Flags less_or_equal(auto a, auto b) { return a <= b; }
inline Flags equal(auto a, auto b) { return a == b; }
inline Flags broadcast(bool value) { return Ints{} - int32_t(value); }
inline Floats blend(Flags flags, Floats a, Floats b) { return flags < 0 ? a : b; }

#if defined(__AVX2__)

inline uint32_t to_bits(Flags flags) { return uint32_t(_mm256_movemask_ps(Floats(flags))); }
inline Floats sqrt(Floats x) { return _mm256_sqrt_ps(x); }
inline Floats floor(Floats x) { return _mm256_floor_ps(x); }

inline Floats gather(const void* words, Ints index) {
    return _mm256_i32gather_ps(static_cast<const float*>(words), __m256i(index), 4);
}

/// For each mask, the numbers of its set lanes, four bits each.
inline constexpr auto set_lanes = [] {
    std::array<uint32_t, 256> lists{};
    for (uint32_t mask = 0; mask < lists.size(); ++mask) {
        for (int lane = lane_count - 1; lane >= 0; --lane) {
            if (((mask >> lane) & 1U) != 0) lists[mask] = (lists[mask] << 4) | lane;
        }
    }
    return lists;
}();

inline auto compressor(Flags keep) {
    const Ints sources =
        (Ints{} + int32_t(set_lanes[to_bits(keep)])) >> Ints{0, 4, 8, 12, 16, 20, 24, 28};
    return [sources](Floats x) { return _mm256_permutevar8x32_ps(x, __m256i(sources)); };
}

inline Floats gather(const void* words, int size, Ints index) {
    if (size > 16) return gather(words, index);
    const auto picked = [&](int first) {
        const Ints is_there = Ints{0, 1, 2, 3, 4, 5, 6, 7} < size - first;
        return _mm256_permutevar8x32_ps(
            _mm256_maskload_ps(static_cast<const float*>(words) + first, __m256i(is_there)),
            __m256i(index));
    };
    return size <= 8 ? picked(0) : blend(index < 8, picked(0), picked(8));
}

Floats join(auto&& quad) { return _mm256_set_m128(quad(1), quad(0)); }

#else

inline uint32_t to_bits(Flags flags) {
    return uint32_t((flags[0] & 1) | (flags[1] & 2) | (flags[2] & 4) | (flags[3] & 8));
}

inline Floats sqrt(Floats x) {
    for (int lane = 0; lane < lane_count; ++lane) x[lane] = __builtin_sqrtf(x[lane]);
    return x;
}

inline Floats floor(Floats x) {
    for (int lane = 0; lane < lane_count; ++lane) x[lane] = __builtin_floorf(x[lane]);
    return x;
}

inline Floats gather(const void* words, Ints index) {
    using Word [[gnu::may_alias]] = int32_t;
    for (int lane = 0; lane < lane_count; ++lane) {
        index[lane] = static_cast<const Word*>(words)[index[lane]];
    }
    return Floats(index);
}

inline Floats gather(const void* words, int /*size*/, Ints index) { return gather(words, index); }

inline auto compressor(Flags keep) {
    return [keep](Floats x) {
        Floats packed{};
        for (int lane = 0, count = 0; lane < lane_count; count -= keep[lane++])
            packed[count] = x[lane];
        return packed;
    };
}

Floats join(auto&& quad) { return quad(0); }

#endif

inline Floats reciprocal(Floats x) { return 1 / x; }
inline Floats inverse_sqrt(Floats x) { return 1 / sqrt(x); }

#endif

inline Vector<uint32_t> reverse_bits(Vector<uint32_t> x) {
#if defined(__AVX2__)
    const auto each_quad = [](__m128i bytes) {
        return Ints(join([&](int) { return Quad(bytes); }));
    };
    const auto look_up = [](Ints table, auto index) {
#if defined(__AVX512DQ__)
        return Vector<uint32_t>(_mm512_shuffle_epi8(__m512i(table), __m512i(index)));
#else
        return Vector<uint32_t>(_mm256_shuffle_epi8(__m256i(table), __m256i(index)));
#endif
    };
    const Ints nibbles =
        each_quad(_mm_setr_epi8(0, 8, 4, 12, 2, 10, 6, 14, 1, 9, 5, 13, 3, 11, 7, 15));
    x = look_up(Ints(x),
                each_quad(_mm_setr_epi8(3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12)));
    return look_up(nibbles << 4, x & 0x0f0f0f0fU) | look_up(nibbles, (x >> 4) & 0x0f0f0f0fU);
#else
    x = ((x & 0x55555555U) << 1) | ((x >> 1) & 0x55555555U);
    x = ((x & 0x33333333U) << 2) | ((x >> 2) & 0x33333333U);
    x = ((x & 0x0f0f0f0fU) << 4) | ((x >> 4) & 0x0f0f0f0fU);
    x = ((x & 0x00ff00ffU) << 8) | ((x >> 8) & 0x00ff00ffU);
    return (x << 16) | (x >> 16);
#endif
}

}  // namespace native
}  // namespace scrim
