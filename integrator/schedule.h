#pragma once

#include <vector>

#include "core/image/image.h"

namespace scrim {

struct SampleRange {
    int first, count;
};

std::vector<Window> tiles_of(const Window& window, int side);

/// The work of a frame: passes over all tiles, each with its own samples. It depends on the window
/// and the sample count and never on the threads, which is why they cannot change a single bit.
class Schedule {
public:
    Schedule(const Window& window, int samples_per_pixel);

    const std::vector<Window>& tiles() const { return tiles_; }
    int pass_count() const;
    SampleRange samples_of(int pass) const;

private:
    std::vector<Window> tiles_;
    int samples_per_pixel_;
};

}  // namespace scrim
