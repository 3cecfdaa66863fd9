#pragma once

#include "core/image/image.h"
#include "scrim/compare.h"

namespace scrim {

/// Fills in the means, from two images of one layer.
Change change_in(const Image& reference, const Image& test, const Window& region, size_t channel,
                 std::string evidence);

/// A pixel may differ by `threshold` times its value, or times 0.1 if it is darker, and by `slack`
/// besides. Returns the box around all that differ more, unless they are no more than `spared`.
std::optional<Change> find_pixels_beyond(const Image& reference, const Image& test, float threshold,
                                         float slack, size_t spared = 0);

std::optional<Change> find_other_bits(const Image& reference, const Image& test);

}  // namespace scrim
