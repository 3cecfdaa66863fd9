#pragma once

#include "integrator/guiding/training_log.h"

namespace scrim {

/// Where a window needs samples, judged by the moments of its pixels. Its lists are
/// by pixel.
class PixelStatistics {
public:
    PixelStatistics(std::span<const PixelMoments> pixels, const Window& window);

    /// One over the brightness, but bounded where it is dark.
    const std::vector<float>& inverse_brightness() const { return inverse_brightness_; }

    float mean_variance() const;

    /// Adaptive sampling: factors on the number of samples, whose mean is about 1.
    std::vector<float> sample_allocation() const;

    /// See `GuidingField`. This is the optimum of Rath et al. 2022, "EARS".
    std::vector<float> pixel_importance(std::span<const float> sample_allocation) const;

private:
    std::vector<float> inverse_brightness_, variance_, work_;
};

}  // namespace scrim
