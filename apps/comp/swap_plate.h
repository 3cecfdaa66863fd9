#pragma once

#include "core/image/image.h"

namespace scrim {

/// Applies a prelit render's multiplier to the plate in another file, and scales the layers with
/// it. `image` was read from `input`. Throws InputError.
void swap_plate(Image& image, const std::string& input, const std::string& plate_path);

}  // namespace scrim
