#pragma once

#include "core/geometry/curves.h"
#include "core/geometry/mesh.h"
#include "core/geometry/quadric.h"

namespace scrim {

/// Roughly where a light is, and which way it shines.
struct LightBounds {
    Vec3f centre{0, 0, 0};
    float radius = 0;
    Vec3f facing{0, 0, 0};  // The mean normal: 1 long for a flat light, and 0 for a round one.
};

LightBounds bounds_of(const Mesh& mesh);
LightBounds bounds_of(const Quadric& quadric);
inline LightBounds bounds_of(const Curves& curves) {
    return {curves.bounds.centre(), curves.bounds.radius() + curves.largest_radius};
}

}  // namespace scrim
