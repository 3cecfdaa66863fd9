#pragma once

#include "core/math/vector.h"

namespace scrim {

/// Where a ray ended, in as few numbers as let the surface be rebuilt.
struct Hit {
    Int shape;  // -1 if the ray left the scene.
    Int primitive;
    Int instance;  // -1 outside instances.
    Vec3 local;    // A triangle's two weights, a point on a quadric's unit form, or as `Curves` has
                   // it. In a medium, the path loop keeps a `MediumHit` here.
    Float distance;
    Float time;
};

}  // namespace scrim
