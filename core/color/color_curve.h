#pragma once

#include "core/color/rgb.h"

namespace scrim {

/// A colour as a function of a number in [0, 1], interpolated linearly.
class ColorCurve {
public:
    static constexpr int nodes = 64;

    /// `color_at` takes a position for each lane.
    explicit ColorCurve(const std::invocable<Float> auto& color_at) {
        for (int first = 0; first < nodes; first += lane_count) {
            const Rgb colors = color_at(Float(lane_index() + first) / (nodes - 1));
            colors.r.store(&red_[first]);
            colors.g.store(&green_[first]);
            colors.b.store(&blue_[first]);
        }
    }

    Rgb operator()(Float position) const {
        const Float scaled = saturate(position) * (nodes - 1);
        const Int cell = min(Int(scaled), nodes - 2);
        return mix(at_node(cell), at_node(cell + 1), scaled - Float(cell));
    }

private:
    Rgb at_node(Int node) const {
        return {gather(red_, node), gather(green_, node), gather(blue_, node)};
    }

    std::array<float, nodes> red_, green_, blue_;
};

}  // namespace scrim
