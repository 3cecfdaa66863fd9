#pragma once

#include "core/geometry/curves.h"
#include "scene/accel/ray_turns.h"

namespace scrim {

/// A BVH for round strands of straight segments, about three times as fast as Embree's. Each box is
/// turned the way its segments run (after Woop et al. 2014).
class StrandTree {
public:
    explicit StrandTree(std::vector<Curves::Joint> joints);

    struct Crossing {
        Mask found;
        Float distance;
        Int segment;
        Float along;
        Vec3 normal;  // Of any length.
    };

    /// Where rays enter a strand. Distances are in lengths of `direction`.
    Crossing intersect(const Vec3& origin, const Vec3& direction, Float far, Mask active,
                       RayQuery query) const;

    const Bounds& bounds() const { return bounds_; }

private:
    /// Where a child's box is the cube from -1 to 1, a point is at `dot(row, point) + shift`.
    struct Node {
        std::array<Vec3, 3> rows;
        std::array<Float, 3> shifts;
        Int children;  // A node's index, or the complement of a leaf's. 0 for none.
    };

    /// Each segment is what a sphere sweeps as it moves and grows evenly.
    struct Leaf {
        Vec3 start, way;
        Float radius, growth;
        Int joints;  // At their starts. -1 for none.
    };

    class Search;

    int add_node(const auto& clusters);
    int add_leaf(const auto& members);
    bool is_buried(int joint, float along, const Vec3f& point) const;

    std::vector<Curves::Joint> joints_;
    std::vector<Node> nodes_;
    std::vector<Leaf> leaves_;
    Bounds bounds_;
};

}  // namespace scrim
