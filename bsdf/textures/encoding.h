#pragma once

#include "core/image/texels.h"
#include "core/plugin/parameters.h"

namespace scrim {

/// `color_space`, and Mitsuba 0.x's `gamma`, which bitmaps and environment maps share.
Encoding read_encoding(Parameters& in);

}  // namespace scrim
