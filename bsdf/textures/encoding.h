#pragma once

#include "core/image/texels.h"
#include "core/plugin/parameters.h"

namespace scrim {

/// `color_space` and `gamma`, which bitmaps and environment maps share.
Encoding read_encoding(Parameters& in);

/// The parameter `data`, which holds an image from memory. Null if it is not given.
const Array* read_pixels(Parameters& in);
std::shared_ptr<const Texels> texels_of(const Parameters& in, const Array& pixels,
                                        Encoding encoding);

/// The file that the parameter `name` gave, held whole.
std::shared_ptr<const Texels> load_texels(const Parameters& in, std::string_view name,
                                          const std::string& path, const Encoding& encoding);

void warn_about_image(const Parameters& in, std::string_view name, const ImageHeader& header);

}  // namespace scrim
