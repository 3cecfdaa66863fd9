#pragma once

#include <tuple>
#include <utility>

#include "core/math/vector.h"

namespace scrim {

/// `any` stops at whichever hit it finds first.
enum class RayQuery { nearest, any };

template <class T>
using ByRay = std::array<T, lane_count>;

inline void set_lane(Vec3& target, int lane, const Vec3f& v) {
    target.x.set(lane, v.x);
    target.y.set(lane, v.y);
    target.z.set(lane, v.z);
}

/// The least of the lanes, by folding them in half until one is left.
template <int Half = lane_count / 2>
int least_of(Int values) {
    if constexpr (Half == 0) {
        return values[0];
    } else {
        const auto swapped = [&]<int... Lane>(std::integer_sequence<int, Lane...>) {
            return Int(__builtin_shufflevector(values.values, values.values, (Lane ^ Half)...));
        };
        return least_of<Half / 2>(
            min(values, swapped(std::make_integer_sequence<int, lane_count>())));
    }
}

/// Takes a batch of rays through a BVH, nearest child first.
///
/// Scattered rays soon part ways, so the lanes hold a node's children or a leaf's primitives, and
/// not rays. The rays take their steps in turn. Then the processor works on several at once, and no
/// branch depends on what a single step finds.
class RayTurns {
public:
    /// The most levels of nodes.
    static constexpr int deepest = 40;

    /// A node's children. Each is a node's index, or the complement of a leaf's.
    struct Children {
        Int indices;
        Float distances;  // Not negative.
        Mask are_hit;
    };

    explicit RayTurns(Float far) { far.store(far_.data()); }

    /// What a ray has yet to search ends here.
    float& far(int ray) { return far_[ray]; }
    Float far() const { return Float::load(far_.data()); }

    /// It starts at node 0, and calls:
    /// - `test_node(ray, node)`, which gives the `Children`.
    /// - `test_leaf(ray, leaf)`, which says whether the ray may hit anything there.
    /// - `take_hits(ray, leaf)` if so, which says whether the ray is done.
    template <RayQuery Query>
    void run(Mask active, auto&& test_node, auto&& test_leaf, auto&& take_hits) {
        current_.fill(0);
        depth_.fill(-1);
        for (Rays rays = active.bits(), at_leaves = 0; rays != 0;) {
            Rays done = 0, touching = 0;
            for_each(rays & ~at_leaves, [&](int ray) {
                done |= Rays{!push<Query>(ray, test_node(ray, current_[ray]))} << ray;
            });
            for_each(at_leaves, [&](int ray) {
                touching |= Rays{test_leaf(ray, ~current_[ray])} << ray;
                done |= Rays{depth_[ray] < 0} << ray;
            });
            for_each(touching,
                     [&](int ray) { done |= Rays{take_hits(ray, ~current_[ray])} << ray; });
            std::tie(rays, at_leaves) =
                Query == RayQuery::any ? move_to_next(rays & ~done) : move_to_nearest(rays & ~done);
        }
    }

private:
    using Rays = uint32_t;  // A bit for each.

    /// A node's children that a ray has yet to visit. A key is the distance to one, with its lane
    /// in the last bits.
    struct Level {
        Int keys, children;
    };
    static constexpr int lane_bits = lane_count - 1, no_key = std::numeric_limits<int>::max();

    static void for_each(Rays rays, auto&& visit) {
        for (; rays != 0; rays &= rays - 1) visit(std::countr_zero(rays));
    }

    /// Returns whether the ray has anything left to visit.
    template <RayQuery Query>
    bool push(int ray, const Children& children) {
        const Int keys = (std::bit_cast<Int>(children.distances) & ~lane_bits) | lane_index();
        const int depth = depth_[ray];
        levels_[depth + 1][ray].children = children.indices;
        if constexpr (Query == RayQuery::nearest)
            levels_[depth + 1][ray].keys = select(children.are_hit, keys, no_key);
        else
            lanes_left_[depth + 1][ray] = children.are_hit.bits();
        return (depth_[ray] = depth + int{any(children.are_hit)}) >= 0;
    }

    /// Takes each ray to the nearest child that is left on its deepest level. Returns those that
    /// found one, and those of them that are at a leaf.
    std::pair<Rays, Rays> move_to_nearest(Rays rays) {
        Rays moved = 0, at_leaves = 0;
        while (rays != 0) {
            Rays have_levels = 0;
            for_each(rays, [&](int ray) {
                Level& level = levels_[depth_[ray]][ray];
                const int key = least_of(level.keys);
                const int limit = std::bit_cast<int>(far_[ray]) | lane_bits;
                const Int others = level.keys = select(level.keys == key, no_key, level.keys);
                const int child = current_[ray] = level.children[key & lane_bits];
                const int depth = depth_[ray] -= int{none(others <= limit)};
                moved |= Rays{key <= limit} << ray;
                at_leaves |= (Rays{key <= limit} & Rays{child < 0}) << ray;
                have_levels |= Rays{depth >= 0} << ray;
            });
            rays = have_levels & ~moved;
        }
        return {moved, at_leaves};
    }

    /// The same in the order of the lanes, which is cheaper.
    std::pair<Rays, Rays> move_to_next(Rays rays) {
        Rays at_leaves = 0;
        for_each(rays, [&](int ray) {
            const int depth = depth_[ray];
            const uint32_t lanes = lanes_left_[depth][ray], others = lanes & (lanes - 1);
            const int child = current_[ray] = levels_[depth][ray].children[std::countr_zero(lanes)];
            lanes_left_[depth][ray] = others;
            depth_[ray] = depth - int{others == 0};
            at_leaves |= Rays{child < 0} << ray;
        });
        return {rays, at_leaves};
    }

    ByRay<float> far_;
    ByRay<int> current_, depth_;
    std::array<ByRay<Level>, deepest> levels_;
    std::array<ByRay<uint32_t>, deepest> lanes_left_;  // In place of keys, for `any`.
};

}  // namespace scrim
