#pragma once

#include "core/color/rgb.h"
#include "tests/support/statistics.h"

namespace scrim {

/// An `Estimate` for each channel.
class RgbEstimate {
public:
    /// The lanes count as one value, their mean.
    void add(const Rgb& values) {
        const auto channels = std::bit_cast<std::array<std::array<float, lane_count>, 3>>(values);
        for (size_t channel = 0; channel < 3; ++channel) {
            float sum = 0;
            for (const float value : channels[channel]) sum += value;
            channels_[channel].add(sum / lane_count);
        }
    }

    testing::AssertionResult agrees_with(const RgbEstimate& other, double precision,
                                         int comparisons = 1) const {
        for (size_t channel = 0; channel < 3; ++channel) {
            auto result = channels_[channel].agrees_with(other.channels_[channel], default_bias,
                                                         precision, 3 * comparisons);
            if (!result) return result << " in channel " << channel;
        }
        return testing::AssertionSuccess();
    }

private:
    std::array<Estimate, 3> channels_;
};

}  // namespace scrim
