#pragma once

#include "integrator/guiding/logbook.h"

namespace scrim {

/// What the reports of a window's pixels say about where samples are needed. Its lists are by
/// pixel.
class PixelStudy {
public:
    PixelStudy(std::span<const PixelReport> pixels, const Window& window);

    /// One over the brightness, but bounded where it is dark.
    const std::vector<float>& importance() const { return importance_; }

    /// The relative variance times the work, of a sample in these reports on the same pixels.
    float cost_of(std::span<const PixelReport> pixels) const;

    float mean_work() const;

    /// Factors on the number of samples, whose mean is about 1.
    std::vector<float> efforts() const;

    /// See `Knowledge`. This is the optimum of Rath et al. 2022, "EARS".
    std::vector<float> urgency(std::span<const float> efforts) const;

private:
    std::vector<float> importance_, variance_, work_;
};

}  // namespace scrim
