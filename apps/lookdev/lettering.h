#pragma once

#include "core/image/image.h"

namespace scrim {

/// One line in a pen-stroke font, made smaller if the box is too narrow for it. What is not ASCII
/// is drawn as a box.
void draw_text(Image& image, const Window& box, std::string_view text, float grey);

}  // namespace scrim
