#pragma once

#include "bsdf/textures/footprint.h"
#include "core/image/image_map.h"

namespace scrim {

/// An image's colour, in which a bump can find the detail that its MIP map has lost.
inline Rgb filtered_color(const ImageMap& image, const Vec2& uv, Float width, const Surface& at) {
    return image.color(uv, width) + Rgb(step_in_lost_detail(at, {uv.x, uv.y, 0}, [&] {
               return image.lost_variance(uv, width) * square(width);
           }));
}

}  // namespace scrim
