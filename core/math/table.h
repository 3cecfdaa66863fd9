#pragma once

#include <array>
#include <span>
#include <vector>

#include "core/math/functions.h"

namespace scrim {

/// A function of `Axes` numbers in [0, 1], stored at evenly spaced nodes that include both ends and
/// interpolated linearly. The first axis varies fastest. An axis with one node costs nothing.
template <int Axes>
class Table {
public:
    using Sizes = std::array<int, Axes>;
    using Position = std::array<Float, Axes>;

    Table() = default;
    Table(const Sizes& sizes, std::vector<float> values)
        : sizes_(sizes), values_(std::move(values)) {}

    Float operator()(const Position& at) const {
        if (values_.size() == 1) return values_[0];
        if (int(values_.size()) == sizes_[0]) return along_first_axis(at[0]);
        return along_all_axes(at);
    }

    std::span<const float> values() const { return values_; }

private:
    Float along_first_axis(Float position) const {
        const Float scaled = saturate(position) * (sizes_[0] - 1);
        const Int cell = min(Int(scaled), sizes_[0] - 2);
        return mix(gather(values_, cell), gather(values_, cell + 1), scaled - Float(cell));
    }

    [[gnu::noinline]] Float along_all_axes(const Position& at) const {
        Int first = 0;
        Position fractions;
        for (int axis = Axes - 1; axis >= 0; --axis) {
            const Float scaled = saturate(at[axis]) * (sizes_[axis] - 1);
            const Int cell = max(min(Int(scaled), sizes_[axis] - 2), 0);
            first = first * sizes_[axis] + cell;
            fractions[axis] = scaled - Float(cell);
        }
        return interpolate<Axes - 1>(values_, first, int(values_.size()), fractions);
    }

    template <int Axis>
    Float interpolate(std::span<const float> values, Int first, int extent,
                      const Position& fractions) const {
        if constexpr (Axis < 0) {
            return gather(values, first);
        } else {
            const int stride = extent / sizes_[Axis];
            const Float low = interpolate<Axis - 1>(values, first, stride, fractions);
            if (sizes_[Axis] == 1) return low;
            return mix(low, interpolate<Axis - 1>(values.subspan(stride), first, stride, fractions),
                       fractions[Axis]);
        }
    }

    Sizes sizes_{};
    std::vector<float> values_;
};

/// Where node `index` of an axis with `size` nodes stands.
inline float node_position(int index, int size) {
    return size == 1 ? 0 : float(index) / float(size - 1);
}

}  // namespace scrim
