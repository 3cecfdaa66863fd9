#pragma once

#include "apps/pages/page.h"
#include "core/image/display.h"

namespace scrim {

/// What viewer.js needs to show pictures of this image's size and primaries, starting as `display`
/// says. Views are added to the page as tables, so no formula is written twice.
nlohmann::json viewer_settings(Page& page, const Image& image, const Display& display,
                               const ColorConfig& config);

}  // namespace scrim
