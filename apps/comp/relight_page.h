#pragma once

#include "apps/comp/grade.h"
#include "core/image/display.h"

namespace scrim {

/// A page with controls for each layer of the grade, which start at its gains. `image` is as it was
/// read from `input`. Throws InputError if it has no such layers.
void write_relight_page(const std::string& path, const std::string& input, const Image& image,
                        const Grade& grade, const Display& display, const ColorConfig& config);

}  // namespace scrim
