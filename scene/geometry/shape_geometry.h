#pragma once

#include <optional>
#include <variant>

#include "core/geometry/curves.h"
#include "core/plugin/primvar_requests.h"
#include "lights/sampling/light_bounds.h"
#include "lights/shapes/light_shape.h"

namespace scrim {

/// Embree leaves out whatever lies beyond about this.
inline constexpr float largest_coordinate = 1e18F;

/// Where a shape is, apart from how it looks. It outlives edits to the shape's material and light,
/// and keeps what those have asked of it, since that takes a pass over every face.
class ShapeGeometry : public std::enable_shared_from_this<ShapeGeometry> {
public:
    using Form = std::variant<Mesh, Quadric, Curves>;

    /// `form` is in the world, halfway through the shutter, where `to_world` has put it.
    ShapeGeometry(Form form, const Transform& to_world);

    const Form& form() const { return form_; }
    bool is_curves() const { return std::holds_alternative<Curves>(form_); }
    const Mesh* mesh() const { return std::get_if<Mesh>(&form_); }
    std::shared_ptr<const Mesh> shared_mesh() const { return {shared_from_this(), mesh()}; }
    const Transform& to_object() const { return to_object_; }

    double area() const;

    /// As in SurfaceContext.
    bool has_flipped_v() const;

    /// Apart from the mesh, since a curve has some too.
    const std::shared_ptr<const Primvars>& primvars() const { return primvars_; }

    // One thread at a time may call these.

    const LightBounds& light_bounds() const;

    /// Null for a quadric.
    std::shared_ptr<const LightShape> light_shape() const;

    /// The missing files that its faces lie on.
    const std::set<std::string>& missing_tiles(
        const std::shared_ptr<const MissingTile>& texture) const;

private:
    Form form_;
    Transform to_object_;
    std::shared_ptr<const Primvars> primvars_;

    mutable std::optional<LightBounds> light_bounds_;
    mutable std::shared_ptr<const LightShape> light_shape_;
    mutable std::map<std::weak_ptr<const MissingTile>, std::set<std::string>, std::owner_less<>>
        missing_tiles_;
};

using ShapeGeometryPtr = std::shared_ptr<const ShapeGeometry>;

/// Of all the pieces that are not null, or 1 if that is nothing to divide by.
float normalizing_area(std::span<const ShapeGeometryPtr> pieces);

}  // namespace scrim
