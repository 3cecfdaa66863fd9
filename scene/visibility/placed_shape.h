#pragma once

#include "scene/shapes/shape.h"

namespace scrim {

/// A shape of the scene, and the instance that speaks for it if there is one.
struct PlacedShape {
    const Shape* shape;
    const Instance* instance;
    int light = -1;
    Role role = Role::real;
    bool bounds_medium = false;
    bool is_fog = false;  // That medium is no solid's.

    bool has(ShapeControls::Flag flag) const {
        if (instance != nullptr && instance->controls.flags[flag])
            return instance->controls.has(flag);
        return shape->controls.has(flag);
    }

    const RayControls* ray_controls() const { return shape->material->traits().ray_controls.get(); }
    bool has_sets() const {
        return !shape->controls.sets.empty() ||
               (instance != nullptr && !instance->controls.sets.empty());
    }
};

}  // namespace scrim
