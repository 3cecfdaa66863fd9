#pragma once

#include "core/math/bounds.h"
#include "scene/accel/brute_force.h"
#include "scene/accel/ray_turns.h"

namespace scrim {

/// A BVH for the meshes that stand still in the world. It is faster than Embree's for scattered
/// rays, and watertight (Woop, Benthin and Wald 2013).
class TriangleTree {
public:
    static bool takes(const Geometry& geometry, int shape);

    explicit TriangleTree(const Geometry& geometry);

    Hit intersect(const Ray& ray, Mask active, Int ray_mask) const;

    /// Only by the hits that `blocks` accepts, unless it is null.
    Mask is_occluded(const Ray& ray, Mask active, Int ray_mask, const HitFilter* blocks) const;

    const Bounds& bounds() const { return bounds_; }

private:
    using Point = std::array<Float, 3>;  // Rays choose their axes by number.

    struct Node {
        Point middles, halves;  // Of the boxes. Minus infinity where there is no child.
        Int children;
    };

    struct Leaf {
        std::array<Point, 3> corners;
        Int ray_masks;  // 0 where there is no triangle.
        Int shapes, primitives;

        std::array<Vec3, 3> vectors() const {
            const auto vector = [](const Point& p) { return Vec3(p[0], p[1], p[2]); };
            return {vector(corners[0]), vector(corners[1]), vector(corners[2])};
        }
    };

    class Search;

    struct Contents;

    Contents add_nodes(const Geometry& geometry);
    int add_node(const auto& clusters, Contents& contents);
    void add_leaves(const Contents& contents, const Geometry& geometry);

    std::vector<Node> nodes_;
    std::vector<Leaf> leaves_;
    Bounds bounds_;
    bool is_empty_;
};

}  // namespace scrim
