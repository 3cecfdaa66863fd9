// FLIP: the error that a viewer sees when flipping between two pictures (Andersson et al. 2020),
// and its form for linear light (Andersson et al. 2021). The screen has 67 pixels a degree.
#pragma once

#include "core/image/image.h"

namespace scrim {

/// Both take linear RGB alone, and give an error from 0 to 1 for each pixel.
std::vector<float> flip_ldr(const Image& reference, const Image& test);
std::vector<float> flip_hdr(const Image& reference, const Image& test);

}  // namespace scrim
