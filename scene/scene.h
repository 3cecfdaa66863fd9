#pragma once

#include <unordered_map>

#include "bsdf/material.h"
#include "lights/sampling/light_set.h"
#include "scene/accel/contacts.h"
#include "scene/media/medium_set.h"
#include "scene/shapes/shape.h"
#include "scene/view/camera.h"
#include "scene/visibility/placed_shape.h"
#include "scene/visibility/visibility.h"
#include "scrim/image.h"

namespace scrim {

/// What stands in a scene, as its description lists it.
struct SceneContents {
    std::vector<ShapePtr> shapes;
    std::vector<std::shared_ptr<const Instance>> instances;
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

/// The world, compiled for rendering. Nothing in it changes afterwards, so threads share it freely.
class Scene {
public:
    /// Shares its geometry with the last scene that `cache` served, if that has not changed.
    /// Throws InputError.
    Scene(const SceneContents& contents, GeometryCache& cache, Diagnostics& diagnostics);

    const Geometry& geometry() const { return traced_->geometry; }
    const Accelerator& accelerator() const { return traced_->accelerator; }
    const Contacts& contacts() const { return contacts_; }
    const LightSet& lights() const { return lights_; }
    const Visibility& visibility() const { return bindings_.visibility; }
    const std::vector<MaterialPtr>& materials() const { return bindings_.materials; }

    /// The surface to shade: the first on the ray, or of several that lie there, the foremost.
    Hit intersect(const Ray& ray, Mask active,
                  Accelerator::Bundle bundle = Accelerator::Bundle::scattered,
                  Int ray_mask = relit_world) const {
        Hit hit = accelerator().intersect(ray, active, bundle, ray_mask);
        if (!contacts_.empty()) hit = contacts_.foremost(hit, ray.direction, ray_mask, active);
        return hit;
    }

    /// Whether radiance changes with the index of refraction. Glass that leaks keeps it as it is,
    /// so no other can change it if the two may meet.
    bool scales_radiance() const {
        return !bindings_.has_leaky_glass || (contacts_.empty() && !media().has_priorities());
    }

    /// Those of all its materials together.
    const MaterialTraits& traits() const { return bindings_.traits; }
    const MediumSet& media() const { return bindings_.media; }
    int camera_medium() const { return bindings_.camera_medium; }

    Int material_of(Int shape) const { return gather(bindings_.shape_materials, shape); }

    /// -1 for a shape that is not emissive.
    Int light_of(Int shape) const { return gather(bindings_.shape_lights, shape); }

    /// Whether a shape scatters alike for paths from the lights and from the camera. Biased
    /// overrides depend on what the camera's path has been through, and a strand on the side that
    /// it is seen from.
    Mask is_reversible(Int shape) const {
        return gather(bindings_.shape_is_reversible, shape) != 0;
    }

    bool has_irreversible_shapes() const {
        return std::ranges::count(bindings_.shape_is_reversible, 0) > 0;
    }

    /// Only light paths bring such a light through glass, or off a mirror.
    bool has_delta_light() const {
        return std::ranges::any_of(bindings_.lights, [](const LightPtr& light) {
            return light->is_delta() && light->power() > 0;
        });
    }

    /// Of the kind that stops shadow rays.
    bool has_glass() const {
        return std::ranges::any_of(materials(), [](const MaterialPtr& material) {
            return material->traits().refracts() && !material->traits().replaces_caustics;
        });
    }

    /// Whether visibility keeps light paths from some glass or fog, or from a shape that the camera
    /// sees.
    bool hides_caustics() const;

    /// Whether it has a photographed world too. If not, whatever is `removed` is left out.
    bool is_prelit() const { return bindings_.is_prelit; }
    bool has_removed_shapes() const {
        return std::ranges::any_of(geometry().ray_mask,
                                   [](int ray_mask) { return (ray_mask & relit_world) == 0; });
    }
    Int ray_mask_of_shape(Int shape) const {
        return gather(geometry().ray_mask, shape) & both_worlds;
    }

    /// The objects are the shapes that stand in the world, and then the instances.
    struct Names {
        std::vector<std::string> objects, shapes, materials, lights;
    };

    const Names& names() const { return bindings_.names; }
    int object_number(int shape, int instance) const {
        return instance < 0 ? shape : geometry().groups[0].shape_count + instance;
    }

    /// Null if the shape lacks it.
    const Primvar* find_primvar(int shape, const std::string& name) const;

    /// Where keyframes take a point of a hit by the next frame, if the build asked for that.
    Vec3 in_next_frame(const Hit& hit, Vec3 point) const;

    /// A shape's own colour for an id layer, or else `from_material`.
    Rgb id_of(int id, Int shape, Rgb from_material) const;

private:
    /// What is bound to each shape, numbered in the order of the description.
    struct Bindings {
        Bindings(const SceneContents& contents, Diagnostics& diagnostics);

        bool keeps(Role role) const { return is_prelit || role != Role::removed; }
        void add_group(const std::vector<ShapePtr>& shapes, const Instance* instance,
                       const SceneContents& contents);
        void add_instance(int group, const Motion& motion, const Transform* to_next_frame);
        void set_ray_masks();
        int add_light(const LightPtr& light, const std::string& name);

        bool is_prelit;
        GeometryLayout layout;  // These two last until the geometry is built.
        std::vector<PlacedShape> placed;
        Visibility visibility;
        std::vector<MaterialPtr> materials;
        std::unordered_map<const Material*, int> material_numbers;
        MaterialTraits traits;
        std::vector<LightPtr> lights;
        std::vector<int32_t> shape_materials, shape_lights, shape_is_reversible;
        std::vector<Contacts::Binding> shape_contacts;
        bool has_leaky_glass = false;
        MediumSet media;
        int camera_medium;
        Names names;

        // Only for the shapes that have some.
        std::map<int, ShapeIds> shape_ids;
        std::map<int, std::shared_ptr<const Primvars>> shape_primvars;
        std::unordered_map<int, Transform> shape_steps, instance_steps;  // To the next frame.
    };

    Bindings bindings_;
    std::shared_ptr<const TracedGeometry> traced_;
    Contacts contacts_;
    LightSet lights_;
};

}  // namespace scrim
