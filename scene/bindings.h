#pragma once

#include "scene/accel/contacts.h"
#include "scene/media/medium_set.h"
#include "scene/scene_contents.h"
#include "scene/visibility/visibility.h"

namespace scrim {

/// What is bound to each shape and instance, numbered in the order of the description.
struct Bindings {
    /// The objects are the shapes that stand in the world, and then its instances. All that one of
    /// those draws is one object.
    struct Names {
        std::vector<std::string> objects, shapes, materials, lights;
    };

    bool is_prelit;
    GeometryLayout layout;  // It lasts until the geometry is built.
    MediumSet media;
    int camera_medium = MediumSet::vacuum;
    Visibility visibility;
    std::vector<MaterialPtr> materials;
    MaterialTraits traits;
    std::vector<LightPtr> lights;
    Names names;
    bool has_leaky_glass = false, has_smooth_tangents = false, culls_backs = false;

    std::vector<int32_t> shape_materials, shape_lights, shape_is_reversible, shape_culls_backs;
    std::vector<Contacts::Binding> shape_contacts;
    std::vector<int32_t> instance_objects;
    std::vector<int32_t> instance_ranks;  // Among those of its group.
    std::shared_ptr<Primvars> instance_attributes = std::make_shared<Primvars>();

    // Only for those that have some.
    std::map<int, ShapeIds> shape_ids;
    std::map<int, std::shared_ptr<const Primvars>> shape_primvars;
    std::map<int, ShapePtr> bumped_shapes;
    std::unordered_map<int, Transform> shape_steps, instance_steps;  // To the next frame.
};

/// Throws InputError.
Bindings bind_shapes(const SceneContents& contents, Diagnostics& diagnostics);

}  // namespace scrim
