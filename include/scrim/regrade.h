// Changing a render through its layers. `name` is what messages call the image.
#pragma once

#include "scrim/context.h"
#include "scrim/diagnostic.h"
#include "scrim/image.h"
#include "scrim/value.h"

namespace scrim {

struct LayerGain {
    std::string layer;  // Or a light group.
    RgbColor gain{1, 1, 1};
};

struct Regraded {
    Image image;
    std::vector<std::string> left_out;  // The layers that would no longer fit the beauty.
    std::vector<Diagnostic> diagnostics;
};

/// Scales layers of one set, and changes the beauty to match. Throws InputError.
SCRIM_API Regraded regrade(Image image, const std::vector<LayerGain>& gains,
                           const std::string& name = "");

/// Applies a prelit render's multiplier to the plate in another file, and scales the layers with
/// it. Throws InputError.
SCRIM_API void swap_plate(const Context& context, Image& image, const std::string& plate_path,
                          const std::string& name = "");

}  // namespace scrim
