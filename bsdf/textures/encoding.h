#pragma once

#include "core/image/texels.h"
#include "core/plugin/parameters.h"

namespace scrim {

/// `color_space` and `gamma`, which bitmaps and environment maps share.
Encoding read_encoding(Parameters& in);

/// The parameter `data`, which holds an image from memory. Null if it is not given.
const Array* read_pixels(Parameters& in);
Texels texels_of(const Parameters& in, const Array& pixels, Encoding encoding);

}  // namespace scrim
