#pragma once

#include "core/image/image.h"
#include "scene/shot.h"
#include "tests/support/statistics.h"

namespace scrim {

Image render_with_seed(Shot& shot, uint32_t seed);

/// The mean square of the relative error, from two seeds.
double error_of(const Image& a, const Image& b);

/// Compares renders with the truth in each channel, as a whole and in 3 by 3 blocks. Without bias,
/// the errors of pixels are uncorrelated even under guiding, so one render gives many values.
class BlockErrors {
public:
    void add(const Image& image, const Image& truth);

    /// A block has a ninth of the pixels, and may be twice as noisy as the rest.
    void expect_no_bias(double precision) const;

private:
    static constexpr int side = 3, whole = side * side;
    std::array<std::array<Estimate, 3>, whole + 1> errors_, truths_;
};

}  // namespace scrim
