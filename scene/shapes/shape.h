#pragma once

#include <map>

#include "bsdf/material.h"
#include "core/geometry/curves.h"
#include "lights/emitters/area.h"
#include "scene/media/medium.h"

namespace scrim {

/// Colours for the id layers, counted from 0.
using ShapeIds = std::map<int, Rgbf>;

/// A piece of geometry with its material, and its light if it glows.
struct Shape final : Object {
    using Form = std::variant<Mesh, Quadric, Curves>;

    Form form;      // In the world, halfway through the shutter.
    Motion motion;  // From there.
    Transform to_object;
    MaterialPtr material;
    std::shared_ptr<const AreaLight> light;
    MediumPtr interior, exterior;
    ShapeIds ids;
    Role role;
};

using ShapePtr = std::shared_ptr<const Shape>;

/// What one element makes of a file with several materials.
struct ShapeList final : Object {
    std::vector<ShapePtr> shapes;
};

/// Shapes that are drawn only where an instance places them.
struct ShapeGroup final : Object {
    explicit ShapeGroup(Parameters& in);

    std::vector<ShapePtr> shapes;
};

struct Instance final : Object {
    explicit Instance(Parameters& in);

    Motion motion;
    std::optional<Role> role;
    std::shared_ptr<const ShapeGroup> group;
};

/// Reads what all shapes share, and then makes the shape from its form.
class ShapeMaker {
public:
    explicit ShapeMaker(Parameters& in);

    const Transform& to_world() const { return to_world_; }

    /// `mesh` is in world space. `sampler` replaces the general way to sample it as a light.
    ObjectPtr make(Mesh mesh, std::unique_ptr<const LightShape> sampler = nullptr) const;

    /// `placement` comes before `to_world`.
    ObjectPtr make(Quadric::Form form, const PreciseTransform& placement) const;

    /// `curves` are in world space.
    ObjectPtr make(Curves curves) const;

    bool has_material() const { return material_ != nullptr; }

    /// Unchanged if `material` is null.
    ShapeMaker with_material(MaterialPtr material) const {
        ShapeMaker changed = *this;
        if (material) changed.material_ = std::move(material);
        return changed;
    }

    bool is_flipped() const { return is_flipped_; }

private:
    MaterialPtr emissive_material() const {
        return material_ && material_->traits().is_emissive() ? material_ : nullptr;
    }
    bool is_emissive() const { return emission_ || emissive_material(); }

    Role role() const;

    void meet_needs(Mesh& mesh) const;
    void check_attributes(const Primvars& attributes) const;
    std::shared_ptr<const AreaLight> light_of(const Shape& shape,
                                              std::unique_ptr<const LightShape> sampler) const;

    ObjectPtr finish(Shape::Form form, std::unique_ptr<const LightShape> sampler) const;

    Parameters& in_;
    Motion motion_;
    Transform to_world_;
    bool is_flipped_;
    MaterialPtr material_;
    std::shared_ptr<const Emission> emission_;
    MediumPtr interior_, exterior_;
    ShapeIds ids_;
    std::optional<Role> role_;
};

PluginList shape_plugins();

}  // namespace scrim
