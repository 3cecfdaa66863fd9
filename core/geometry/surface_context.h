#pragma once

#include <string>

#include "core/geometry/primvar.h"
#include "core/geometry/surface.h"

namespace scrim {

/// What only some textures ask about a surface, and so is worked out on demand. These answers are
/// for a point that is on no shape.
class SurfaceContext {
public:
    struct Sight {
        Vec3 to_viewer{0, 0, 1};
        Float distance = 0;
        Int depth = 0;
    };

    using Reading = PrimvarReading;

    struct Neighbour {
        Vec3 position{0, 0, 0}, normal{0, 0, 1};
        Mask is_found = false;
    };

    virtual ~SurfaceContext() = default;

    virtual Sight sight() const { return {}; }

    /// The width, in scene units, of detail too fine to be seen.
    virtual Float footprint() const { return 0; }

    /// The part of that which is the same for every ray that meets the point.
    virtual Float pixel_footprint() const { return footprint(); }

    /// While a bump measures the detail that its textures lose, a step through that detail, as a
    /// fraction of the footprint. Otherwise 0.
    virtual float detail_step() const { return 0; }

    virtual Int primitive() const { return 0; }

    /// A number for each strand of each curve shape.
    virtual Int strand() const { return 0; }

    /// -1 where the uvs are mirrored, so that their v runs against the shading frame's y.
    virtual Float handedness() const { return 1; }

    /// The same for a mesh that has smooth tangents, and 1 for any other shape.
    virtual Float handedness_of_tangents() const { return 1; }

    /// Where v runs down an upright image: on a sphere, and where it is 1 minus its file's.
    virtual Mask has_flipped_v() const { return false; }

    /// From the world to the shape as its file has it.
    virtual Affine<Float> to_object() const { return {}; }

    /// Of the shape or its instance, at a position in the plane of the same face.
    virtual Reading attribute(const std::string& /*name*/, const Vec3& /*position*/) const {
        return {};
    }

    /// What the ray hits first, if that is the same shape.
    virtual Neighbour probe(const Ray& /*ray*/) const { return {}; }
};

inline const SurfaceContext& context_of(const Surface& surface) {
    static const SurfaceContext nowhere;
    return surface.context != nullptr ? *surface.context : nowhere;
}

}  // namespace scrim
