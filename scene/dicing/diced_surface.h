#pragma once

#include "scene/dicing/dicer.h"
#include "scene/dicing/displacement.h"
#include "scene/geometry/shape_geometry.h"

namespace scrim {

/// All that is done to a cage, but for how finely it is diced.
struct DicingRecipe {
    Displacement displacement;   // Its `to_world` is also the shape's.
    std::vector<int> materials;  // As `dice` takes these two.
    std::vector<std::string> primvars;
    bool is_flipped = false, is_faceted = false, has_smooth_tangents = false;
    bool has_bump = false;

    bool operator==(const DicingRecipe&) const = default;
};

/// A cage, and what was last made of it. It outlives edits to its shape's material.
struct RetainedCage {
    Cage cage;
    Bounds box;
    ShapeGeometryPtr outline;  // Its polygons, in the world.

    mutable std::optional<std::pair<DicingRecipe, DicingRate>> last_request;
    mutable std::vector<ShapeGeometryPtr> last_parts;
};

/// A subdivided or displaced shape, whose triangles wait for the view.
class DicedSurface {
public:
    std::shared_ptr<const RetainedCage> cage;
    DicingRecipe recipe;
    DicingRate rate;
    bool follows_view = false;  // `rate` then lacks it.
    Location where;

    bool is_diced_at(const DicingRate& whole_rate) const {
        return cage->last_request == std::pair(recipe, whole_rate);
    }

    /// One for each material, in the world.
    std::vector<ShapeGeometryPtr> make_parts(const DicingRate& whole_rate) const;

    /// The same, which is kept. One thread at a time may call this.
    const std::vector<ShapeGeometryPtr>& parts_at(const DicingRate& whole_rate) const;
};

}  // namespace scrim
