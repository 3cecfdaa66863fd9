// Tells change from noise. Squares of every size, from one pixel to the whole image, are each asked
// whether their sums differ by more than their variance explains.
#pragma once

#include "apps/diff/change.h"

namespace scrim {

/// What is known about the noise in one of two images.
struct Noise {
    Image variance;  // The beauty's, as RGB.
    int samples;
};

struct NoiseTest {
    Noise reference, test;
    double false_alarms;  // The chance of finding a change in a layer that has none.

    /// For the layer that the variances describe. The strongest come first, and none overlap.
    std::vector<Change> find_in_beauty(const Image& a, const Image& b) const;

    /// A denoiser smears noise in ways that nothing describes, so only a gross change is found.
    std::vector<Change> find_in_denoised(const Image& a, const Image& b) const;

    /// For any other. Noise is as likely to be up as down, so each difference is its own measure.
    std::vector<Change> find_in_layer(const Image& a, const Image& b) const;
};

}  // namespace scrim
