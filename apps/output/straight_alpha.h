#pragma once

#include "scrim/image.h"

namespace scrim {

/// Straight alpha, as a PNG has it, holds no colour above 1. So where an image adds light, this
/// raises its alpha until the colour fits. The floor of a shadow catcher that it then covers goes
/// into the colour.
Image with_room_for_added_light(Image image, float exposure);

}  // namespace scrim
