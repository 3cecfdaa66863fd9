#pragma once

#include <span>

#include "core/sampling/distribution.h"
#include "lights/sampling/light_bounds.h"

namespace scrim {

/// Picks among the patches of one light by what each is likely to bring to a point. It is a light
/// tree that is complete and shallow, so that all lanes take the same few steps. Below it, patches
/// are picked by their power.
class PatchTree {
public:
    struct Member {
        LightBounds bounds;
        float weight;  // They sum to 1.
    };

    /// How much of its light a patch is taken to send to each side.
    struct Sides {
        float front = 1, back = 0;
    };

    explicit PatchTree(std::span<const Member> members);

    LightBounds bounds() const;

    struct Pick {
        Int patch;
        Float probability;
        Vec2 remainder;
    };

    Pick pick(const Vec3& point, Sides sides, const Vec3& u) const;
    Float probability(Int patch, const Vec3& point, Sides sides) const;

private:
    template <class Real>
    struct Node {
        Vector3<Real> centre;
        Real squared_radius;
        Vector3<Real> facing;
        Real weight;
    };

    /// Where a patch is in the tree.
    template <class Real, class Whole>
    struct Place {
        Whole leaf;
        Real weight;
    };

    struct Stop {
        Int node;
        Float probability_per_weight;
    };

    void build(int node, std::span<int32_t> patches, std::span<const Member> members);
    Mask is_near(const Vec3& point) const;

    /// Calls `goes_second(probability of the first child, depth)` at each fork.
    Stop walk(const Vec3& point, Sides sides, Mask is_near, auto&& goes_second) const;

    int depth_, leaf_size_;
    std::vector<Node<float>> nodes_;  // The root is 1, and the children of n are 2n and 2n + 1.
    std::vector<Place<float, int32_t>> places_;
    std::vector<int32_t> patches_;  // Leaf by leaf, padded with -1.
    Distribution within_leaf_, within_root_;
};

}  // namespace scrim
