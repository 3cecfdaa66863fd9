// Debian's OpenImageIO brings some 250 libraries with it, which take half a second and 100 MB to
// load. So it sits in a module of its own, which is opened only when an image file needs it.
#pragma once

#include "core/image/formats.h"

namespace scrim {

/// Both throw std::runtime_error with the cause alone.
struct OiioModule {
    StoredImage (*read)(const std::string& path);

    void (*write)(const std::string& path, const Image& image, const std::string& extension);
};

inline constexpr const char* oiio_module_file = "libscrim_oiio.so";
inline constexpr const char* oiio_module_symbol = "scrim_oiio_module";

}  // namespace scrim
