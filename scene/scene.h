#pragma once

#include "lights/sampling/light_set.h"
#include "scene/accel/contacts.h"
#include "scene/bindings.h"

namespace scrim {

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
    /// `view` is 1 for a ray that comes straight from the camera, and -1 for one that goes to it.
    Hit intersect(const Ray& ray, Mask active,
                  Accelerator::Bundle bundle = Accelerator::Bundle::scattered,
                  Int ray_mask = relit_world, Float view = 0) const {
        Hit hit = accelerator().intersect(ray, active, bundle, ray_mask);
        if (!contacts_.empty()) hit = contacts_.foremost(hit, ray.direction, ray_mask, active);
        if (culls_backs()) pass_culled(hit, ray, view, ray_mask, active);
        return hit;
    }

    bool culls_backs() const { return bindings_.culls_backs; }

    /// Whether a camera that looks along `direction` would see a back there that is left out.
    Mask is_culled(const Hit& hit, const Vec3& direction, Mask active) const;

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

    /// -1 for a shape that is not emissive. Each instance of it has a light, and this is the first.
    Int light_of(Int shape) const { return gather(bindings_.shape_lights, shape); }
    Int light_at(const Hit& hit) const {
        const Int first = light_of(hit.shape);
        const Mask is_copy = (first >= 0) & (hit.instance >= 0);
        return any(is_copy) ? first + where(is_copy, gather(bindings_.instance_ranks,
                                                            where(is_copy, hit.instance)))
                            : first;
    }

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

    const Bindings::Names& names() const { return bindings_.names; }
    int object_number(int shape, int instance) const {
        return instance < 0 ? shape : bindings_.instance_objects[instance];
    }

    const Primvars& instance_attributes() const { return *bindings_.instance_attributes; }
    bool has_smooth_tangents() const { return bindings_.has_smooth_tangents; }

    /// The shapes whose displacement is finer than their triangles, by number.
    const std::map<int, ShapePtr>& bumped_shapes() const { return bindings_.bumped_shapes; }

    /// Null if the shape lacks it.
    const Primvar* find_primvar(int shape, const std::string& name) const;

    /// Where keyframes take a point of a hit by the next frame, if the build asked for that.
    Vec3 in_next_frame(const Hit& hit, Vec3 point) const;

    /// A shape's own colour for an id layer, or else `from_material`.
    Rgb id_of(int id, Int shape, Rgb from_material) const;

private:
    void pass_culled(Hit& hit, const Ray& ray, Float view, Int ray_mask, Mask active) const;

    Bindings bindings_;
    std::shared_ptr<const TracedGeometry> traced_;
    Contacts contacts_;
    LightSet lights_;
};

}  // namespace scrim
