#pragma once

#include "scene/shapes/shape.h"

namespace scrim {

/// What nested instances say of the shapes that they draw. The outermost has the last word.
struct InstanceOverrides {
    std::optional<Role> role;
    ShapeControls controls;
    std::vector<const Object*> holders;  // The instances and their groups.
};

/// A shape of the scene, and the instances that speak for it if there are any.
struct PlacedShape {
    const Shape* shape;
    const InstanceOverrides* instance;
    int light = -1;
    int light_count = 0;    // One for each instance.
    int medium_light = -1;  // Of its interior.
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
