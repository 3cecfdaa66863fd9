#pragma once

#include "scene/accel/accelerator.h"
#include "scene/geometry/shape_geometry.h"

namespace scrim {

/// All that the `Geometry` and the BVH depend on. Scenes with equal layouts can share them.
struct GeometryLayout {
    struct Member {
        ShapeGeometryPtr geometry;
        int ray_mask;
        bool is_exact =
            false;  // For curves that emit, which must be traced where they are sampled.
        float chord_tolerance = 0;  // Above 0 for B-splines that are traced as chords.

        bool operator==(const Member&) const = default;
    };

    std::vector<std::vector<Member>> groups;  // The first stands in the world as it is.
    InstanceList instances;
    bool is_watertight = false;
};

/// The geometry, and the accelerator that reads it.
struct TracedGeometry {
    /// Takes its instances.
    explicit TracedGeometry(GeometryLayout& layout);
    TracedGeometry(const TracedGeometry&) = delete;
    TracedGeometry& operator=(const TracedGeometry&) = delete;

    Geometry geometry;
    Accelerator accelerator;
};

/// Holds the last one that was built. A changed layout is built anew and never refitted, since a
/// refitted BVH could find other hits than a fresh load.
class GeometryCache {
public:
    std::shared_ptr<const TracedGeometry> get(GeometryLayout layout);

private:
    GeometryLayout layout_;
    std::shared_ptr<const TracedGeometry> traced_;
};

}  // namespace scrim
