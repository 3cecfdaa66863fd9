// A PNG, JPEG or WebP that another file holds. That file says what its numbers mean, so its own
// colour tags and orientation are left out. Both functions throw std::runtime_error with the cause.
#pragma once

#include <string_view>

#include "core/image/formats.h"

namespace scrim {

/// Its size and its channels. It `is_float` if it will be held so.
ImageHeader inspect_embedded_image(std::string_view file);

StoredImage decode_embedded_image(std::string_view file);

}  // namespace scrim
