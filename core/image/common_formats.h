// The formats that most scenes need, without the time that OpenImageIO takes to load. The decoders
// return nothing for a file that is unusual or damaged, which OpenImageIO then reads or explains.
#pragma once

#include <string_view>

#include "core/image/formats.h"

namespace scrim {

std::optional<StoredImage> decode_jpeg(std::string_view file);
std::optional<StoredImage> decode_png(std::string_view file);
std::optional<StoredImage> decode_radiance(std::string_view file);

/// From one to four channels with values in [0, 1].
std::string encode_png(const Image& image);

}  // namespace scrim
