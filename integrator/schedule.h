// The work of a frame. It depends on the window and the sample count and never on the threads,
// which is why they cannot change a single bit.
#pragma once

#include <vector>

#include "core/image/image.h"

namespace scrim {

struct SampleRange {
    int first, count;
};

/// One round over all pixels.
struct Pass {
    SampleRange samples;
    bool is_lesson = false;  // The renderer learns from it.
    float weight = 1;        // Of its samples. Those of the first pass weigh 1.
    int lesson_samples = 0;  // Those of all lessons, which every pixel takes alike.

    /// Of the squares that it is divided into.
    int tile_side() const;
};

/// `expected_samples` sets how long the lessons go on; 0 is for none.
std::vector<Pass> plan_passes(int samples_per_pixel, int expected_samples, int longest_pass);

std::vector<Window> tiles_of(const Window& window, int side);

}  // namespace scrim
