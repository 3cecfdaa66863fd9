#pragma once

#include <unordered_map>

#include "scene/shapes/instance.h"
#include "scene/view/camera.h"
#include "scrim/image.h"

namespace scrim {

/// What stands in a scene, as its description lists it.
struct SceneContents {
    std::vector<ShapePtr> shapes;
    std::vector<InstancePtr> instances;
    std::vector<LightPtr> lights;  // Those without a shape.
    Camera camera;
    Window frame;
    MediumPtr camera_medium;
    bool follows_medium_tags = false;
    bool is_watertight = false;
    bool has_plate = false;
    bool has_transparent_glass = false;
    Location where;
    std::unordered_map<const Object*, std::string> names;

    std::string name_of(const Object* object) const {
        const auto found = names.find(object);
        return found != names.end() ? found->second : "default";
    }
};

}  // namespace scrim
