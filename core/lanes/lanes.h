// Numbers as wide as the CPU. Shading is written once over these, one path to a lane.
#pragma once

#include <bit>
#include <concepts>
#include <cstdint>

#include "core/lanes/native.h"

namespace scrim {

/// One truth value per lane.
struct Mask {
    native::Flags flags;

    Mask() = default;
    explicit Mask(native::Flags value) : flags(value) {}
    Mask(std::same_as<bool> auto value) : flags(native::broadcast(value)) {}

    uint32_t bits() const { return native::to_bits(flags); }
    bool operator[](int lane) const { return ((bits() >> lane) & 1U) != 0; }

    friend Mask operator&(Mask a, Mask b) { return Mask(native::Flags(a.flags & b.flags)); }
    friend Mask operator|(Mask a, Mask b) { return Mask(native::Flags(a.flags | b.flags)); }
    friend Mask operator^(Mask a, Mask b) { return Mask(native::Flags(a.flags ^ b.flags)); }
    friend Mask operator~(Mask a) { return Mask(native::Flags(~a.flags)); }
    Mask& operator&=(Mask other) { return *this = *this & other; }
    Mask& operator|=(Mask other) { return *this = *this | other; }
};

inline bool any(Mask mask) { return mask.bits() != 0; }
inline bool none(Mask mask) { return mask.bits() == 0; }
inline bool all(Mask mask) { return none(~mask); }
inline int count(Mask mask) { return std::popcount(mask.bits()); }

/// One 32-bit number per lane. A plain number converts by filling every lane.
template <class T>
struct Lanes {
    using Native = native::Vector<T>;
    Native values;

    Lanes() = default;
    explicit Lanes(Native vector) : values(vector) {}

    template <class Scalar>
    requires std::integral<Scalar> || std::same_as<Scalar, T> Lanes(Scalar value)
        : values(T(value) - Native{}) {}

    /// Converts each lane as a cast would.
    template <class Other>
    explicit Lanes(Lanes<Other> other) : values(__builtin_convertvector(other.values, Native)) {}

    static Lanes load(const T* source) {
        Lanes result;
        __builtin_memcpy(&result.values, source, sizeof(Native));
        return result;
    }
    void store(T* target) const { __builtin_memcpy(target, &values, sizeof(Native)); }

    T operator[](int lane) const { return values[lane]; }
    void set(int lane, T value) { values[lane] = value; }

    friend Lanes operator+(Lanes a, Lanes b) { return Lanes(a.values + b.values); }
    friend Lanes operator-(Lanes a, Lanes b) { return Lanes(a.values - b.values); }
    friend Lanes operator*(Lanes a, Lanes b) { return Lanes(a.values * b.values); }
    friend Lanes operator/(Lanes a, Lanes b) { return Lanes(a.values / b.values); }
    friend Lanes operator-(Lanes a) { return Lanes(-a.values); }
    Lanes& operator+=(Lanes other) { return *this = *this + other; }
    Lanes& operator-=(Lanes other) { return *this = *this - other; }
    Lanes& operator*=(Lanes other) { return *this = *this * other; }
    Lanes& operator/=(Lanes other) { return *this = *this / other; }

    friend Lanes operator&(Lanes a, Lanes b) { return Lanes(a.values & b.values); }
    friend Lanes operator|(Lanes a, Lanes b) { return Lanes(a.values | b.values); }
    friend Lanes operator^(Lanes a, Lanes b) { return Lanes(a.values ^ b.values); }
    friend Lanes operator<<(Lanes a, int shift) { return Lanes(a.values << shift); }
    friend Lanes operator>>(Lanes a, int shift) { return Lanes(a.values >> shift); }
    friend Lanes operator>>(Lanes a, Lanes shift) { return Lanes(a.values >> shift.values); }
    Lanes& operator^=(Lanes other) { return *this = *this ^ other; }

    friend Mask operator<(Lanes a, Lanes b) { return Mask(native::less(a.values, b.values)); }
    friend Mask operator<=(Lanes a, Lanes b) {
        return Mask(native::less_or_equal(a.values, b.values));
    }
    friend Mask operator>(Lanes a, Lanes b) { return b < a; }
    friend Mask operator>=(Lanes a, Lanes b) { return b <= a; }
    friend Mask operator==(Lanes a, Lanes b) { return Mask(native::equal(a.values, b.values)); }
    friend Mask operator!=(Lanes a, Lanes b) { return ~(a == b); }

    friend Lanes select(Mask mask, Lanes if_set, Lanes otherwise) {
        using native::Floats;
        return Lanes(
            Native(native::blend(mask.flags, Floats(if_set.values), Floats(otherwise.values))));
    }

    /// Where `a` is NaN these give `b`, so clamping also makes a value safe to index with.
    friend Lanes min(Lanes a, Lanes b) { return Lanes(a.values < b.values ? a.values : b.values); }
    friend Lanes max(Lanes a, Lanes b) { return Lanes(a.values > b.values ? a.values : b.values); }
    friend Lanes clamp(Lanes x, Lanes low, Lanes high) { return min(max(x, low), high); }
};

using Float = Lanes<float>;
using Int = Lanes<int32_t>;
using UInt = Lanes<uint32_t>;

inline Float select(Mask mask, float if_set, float otherwise) {
    return select(mask, Float(if_set), Float(otherwise));
}

/// 0, 1, 2, ... across the lanes.
inline Int lane_index() {
    Int index = 0;
    for (int lane = 0; lane < lane_count; ++lane) index.set(lane, lane);
    return index;
}

inline Mask first_lanes(int number) { return lane_index() < number; }

/// Exact for the small counts of one tile. Lanes have no integer division.
inline Int divide(Int count, int divisor) {
    return Int((Float(count) + 0.5F) * (1 / float(divisor)));
}

/// `table[index]` for each lane. Every index must be in range, in unused lanes too.
template <class T>
Lanes<T> gather(const T* table, Int index) {
    return Lanes<T>(native::Vector<T>(native::gather(table, index.values)));
}

/// The same for a container, whose size may allow a faster way.
template <class Table, class T = typename Table::value_type>
Lanes<T> gather(const Table& table, Int index) {
    return Lanes<T>(
        native::Vector<T>(native::gather(table.data(), int(table.size()), index.values)));
}

/// The escape hatch for what cannot be vectorised: calls `visit(lane)` for each set lane.
void for_each_lane(Mask mask, auto&& visit) {
    for (uint32_t bits = mask.bits(); bits != 0; bits &= bits - 1) visit(std::countr_zero(bits));
}

/// Calls `visit(value, lanes)` once for each value that the set lanes hold.
void for_each_distinct(Int values, Mask mask, auto&& visit) {
    while (any(mask)) {
        const int32_t value = values[std::countr_zero(mask.bits())];
        const Mask lanes = mask & (values == value);
        visit(value, lanes);
        mask &= ~lanes;
    }
}

}  // namespace scrim
