#pragma once

#include "core/image/image.h"
#include "scene/compile/loader.h"

namespace scrim {

/// Intel's Open Image Denoise. Debian 12 has no package of it, so it is loaded at run time.
class Denoiser {
public:
    /// Adds the layers that guide it to the shot. Throws InputError if it could not run.
    explicit Denoiser(Shot& shot);

    /// Takes what `develop_all` gave. The old beauty becomes the layer `noisy`. Layers of light are
    /// denoised too, and each whole set still sums to the beauty.
    Image denoised(const Image& image) const;

private:
    std::vector<std::string> wanted_layers_;  // Those that the user asked for.
};

}  // namespace scrim
