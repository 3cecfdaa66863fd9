#pragma once

#include "scrim/context.h"
#include "scrim/image.h"

namespace scrim {

/// By Intel's Open Image Denoise, which is loaded at run time. It keeps more detail with the
/// layers `albedo` and `N`. The old beauty becomes the layer `noisy`. Layers of light are denoised
/// too, and each whole set still sums to the beauty. Throws InputError.
SCRIM_API Image denoise(const Context& context, const Image& image);

/// Whether Open Image Denoise is installed.
SCRIM_API bool can_denoise();

}  // namespace scrim
