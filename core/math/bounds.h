#pragma once

#include "core/math/vector.h"

namespace scrim {

/// A box along the axes. It starts empty.
struct Bounds {
    Vec3f low{infinity, infinity, infinity}, high{-infinity, -infinity, -infinity};

    void add(const Vec3f& point) {
        low = {std::min(low.x, point.x), std::min(low.y, point.y), std::min(low.z, point.z)};
        high = {std::max(high.x, point.x), std::max(high.y, point.y), std::max(high.z, point.z)};
    }
};

}  // namespace scrim
