#pragma once

#include "core/image/image.h"

namespace scrim {

/// A place where a layer differs.
struct Change {
    Window region;  // In the frame.
    std::string channel;
    double reference = 0, test = 0;  // The channel's means there.
    std::string evidence;
};

/// Fills in the means, from two images of one layer.
Change change_in(const Image& reference, const Image& test, const Window& region, size_t channel,
                 std::string evidence);

/// A pixel may differ by `threshold` times its value, or times 0.1 if it is darker, and by `slack`
/// besides. Returns the box around all that differ more, unless they are no more than `spared`.
std::optional<Change> find_pixels_beyond(const Image& reference, const Image& test, float threshold,
                                         float slack, size_t spared = 0);

std::optional<Change> find_other_bits(const Image& reference, const Image& test);

}  // namespace scrim
