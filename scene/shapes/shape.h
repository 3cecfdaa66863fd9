#pragma once

#include <map>

#include "bsdf/material.h"
#include "lights/emitters/area.h"
#include "scene/geometry/shape_geometry.h"
#include "scene/media/medium.h"
#include "scene/shapes/shape_controls.h"

namespace scrim {

/// Colours for the id layers, counted from 0.
using ShapeIds = std::map<int, Rgbf>;

class DicedSurface;
struct Displacement;

/// A piece of geometry with its material, and its light if it is emissive.
struct Shape final : Object {
    ShapeGeometryPtr geometry;
    Motion motion;                             // From where the geometry stands.
    std::shared_ptr<const Primvars> primvars;  // Null unless a texture reads one.
    MaterialPtr material;
    std::shared_ptr<const AreaLight> light;
    MediumPtr interior, exterior;
    ShapeIds ids;
    Role role;
    ShapeControls controls;
    std::shared_ptr<const Transform> to_next_frame;  // Null if it stays, or nobody asks.
    bool reads_path = false;                         // As `PrimvarRequests` has it.
    bool culls_backs = false;
    bool is_bulb = false;           // A point or spot with a radius.
    bool carries_interior = false;  // Whether that moves with its instances.
    std::map<std::string, bool>
        instance_attributes;  // That its textures read, and whether they must be there.

    /// Unless this is null, the shape stands in for a part of that until the view is known.
    std::shared_ptr<const DicedSurface> surface;
    int part = 0;
    std::shared_ptr<const Displacement> bump;  // Of a diced shape. Null if it has none.

    /// The same shape on other geometry. `area` is as a `LightPlacement` has it.
    Shape over(ShapeGeometryPtr other, float area) const;

    /// Whether it is a light and nothing else, which rays pass through.
    bool blocks_nothing() const { return is_bulb || (light && !light->controls().is_visible); }
};

using ShapePtr = std::shared_ptr<const Shape>;

/// What one node makes of a file with several materials, or of a motion in several parts.
struct ShapeList final : Object {
    std::vector<ShapePtr> shapes;
};

/// Shapes, lists of them and instances, each once, which keep their own names.
struct Merge final : Object {
    explicit Merge(Parameters& in);

    std::vector<ObjectPtr> members;
};

/// Reads what all shapes share, and then binds it to their geometry.
class ShapeMaker {
public:
    explicit ShapeMaker(Parameters& in);

    const Transform& to_world() const { return to_world_; }
    bool is_flipped() const { return is_flipped_; }
    bool has_material() const { return material_ != nullptr; }

    /// Whether nothing says that it is a lamp or the boundary of a medium.
    bool is_plain() const { return !emission_ && !is_clear_by_default_; }

    /// Unchanged if `material` is null.
    ShapeMaker with_material(MaterialPtr material) const {
        ShapeMaker changed = *this;
        if (material) changed.material_ = std::move(material);
        return changed;
    }

    const MediumPtr& interior() const { return interior_; }

    /// For a shape that is clear by default, and whose `to_world` also moves its interior.
    ShapeMaker carrying_interior() const {
        ShapeMaker changed = *this;
        changed.interior_ = interior_->moved_by(motion_);
        changed.is_clear_by_default_ = changed.carries_interior_ = true;
        return changed;
    }

    ShapeMaker with_primvars(Primvars primvars) const {
        ShapeMaker changed = *this;
        changed.primvars_ = std::make_shared<Primvars>(std::move(primvars));
        return changed;
    }

    ShapeMaker standing_in_for(std::shared_ptr<const DicedSurface> surface, int part) const {
        ShapeMaker changed = *this;
        changed.surface_ = std::move(surface);
        changed.part_ = part;
        return changed;
    }

    /// `make_form` returns a Mesh or Curves in world space, or a Quadric. An edit that leaves the
    /// geometry as it was does not call it again. `sampler` replaces the general way to sample the
    /// shape as a light.
    ObjectPtr make(auto&& make_form, const std::shared_ptr<const LightShape>& sampler = {}) const {
        return one_or_list(
            bind(retained<ShapeGeometry>([&] { return geometry_of(make_form()); }), sampler));
    }
    static ObjectPtr one_or_list(std::vector<ShapePtr> shapes);

    /// `placement` comes before `to_world`.
    ObjectPtr make_quadric(Quadric::Form form, const PreciseTransform& placement) const;

    /// For a shape of size zero. It keeps its name, material and light group, so that every frame
    /// of an animation has the same layers.
    ObjectPtr make_nothing() const;

    // The steps of `make`, for a node that becomes several shapes.

    template <class T>
    std::shared_ptr<const T> retained(auto&& make_geometry) const {
        return in_.retained<T>({"role",
                                "default_bsdf",
                                "id_1",
                                "id_2",
                                "id_3",
                                "id_4",
                                "id_5",
                                "id_6",
                                "id_7",
                                "id_8",
                                "visible_camera",
                                "visible_shadow",
                                "visible_diffuse",
                                "visible_specular",
                                "visible_transmission",
                                "visible_volume",
                                "holdout",
                                "shadow_catcher",
                                "sets",
                                "backface_culling"},
                               make_geometry);
    }
    ShapeGeometry geometry_of(ShapeGeometry::Form form) const;

    /// One shape for each invertible part of its motion. `pieces` are all that the node makes, if
    /// there are others; some may be null.
    std::vector<ShapePtr> bind(ShapeGeometryPtr geometry,
                               const std::shared_ptr<const LightShape>& sampler = nullptr,
                               std::span<const ShapeGeometryPtr> pieces = {}) const;

private:
    MaterialPtr emissive_material() const {
        return material_ && material_->traits().is_emissive() ? material_ : nullptr;
    }

    Role role() const;
    MaterialPtr material() const;
    std::shared_ptr<const Primvars> wanted_primvars(const ShapeGeometry& geometry) const;
    std::shared_ptr<const AreaLight> light_of(const Shape& shape,
                                              std::shared_ptr<const LightShape> sampler,
                                              float area) const;

    Parameters& in_;
    Motion motion_;
    std::vector<Motion> parts_;
    Transform to_world_;
    bool is_flipped_;
    MaterialPtr material_;
    bool is_clear_by_default_;
    std::shared_ptr<const Emission> emission_;
    MediumPtr interior_, exterior_;
    ShapeIds ids_;
    std::optional<Role> role_;
    ShapeControls controls_;
    bool culls_backs_;
    std::shared_ptr<const Primvars> primvars_;  // In place of the geometry's.
    std::shared_ptr<const DicedSurface> surface_;
    int part_ = 0;
    bool carries_interior_ = false;
};

PluginList shape_plugins();

}  // namespace scrim
