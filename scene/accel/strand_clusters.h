// Sorts the segments of strands into a tree of oriented boxes (after Woop et al. 2014, "Exploiting
// local orientation similarity for efficient ray traversal of hair and fur").
#pragma once

#include "core/geometry/curves.h"

namespace scrim {

/// Segments that lie close together, in a box that is turned the way they run.
struct StrandCluster {
    /// Below this many levels there are only leaves.
    static constexpr int deepest = 32;

    struct Segment {
        Vec3f start, end;
        float radius;  // The larger one.
        int32_t joint;
    };

    /// Reorders `members`.
    static StrandCluster tree_of(std::span<Segment> members);

    std::span<Segment> members;
    std::array<Vec3f, 3> axes;
    Bounds box;                           // Along the axes.
    std::vector<StrandCluster> children;  // One for each lane at most. None if its members fit.
};

}  // namespace scrim
