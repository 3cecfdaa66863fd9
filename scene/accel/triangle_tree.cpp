#include "scene/accel/triangle_tree.h"

#include "core/io/resources.h"
#include "core/runtime/parallel.h"
#include "scene/accel/triangle_cluster.h"

namespace scrim {
namespace {

/// From here on memory counts for more than speed.
constexpr size_t many_triangles = 1 << 21;

void set_lane(std::array<Float, 3>& target, int lane, const Vec3f& point) {
    target[0].set(lane, point.x);
    target[1].set(lane, point.y);
    target[2].set(lane, point.z);
}

}  // namespace

bool TriangleTree::takes(const Geometry& geometry, int shape) {
    const Geometry::ShapeSize& size = geometry.sizes[shape];
    return shape < geometry.groups[0].shape_count && size.faces > 0 && size.motion_steps == 1;
}

/// What the leaves are to hold. They are most of the tree, so all else is freed before they are
/// made.
struct TriangleTree::Contents {
    std::vector<int32_t> first_of_shape;  // The numbers of the shapes' triangles start there.
    std::vector<int32_t> numbers, leaf_starts{0};

    int add_leaf(std::span<const BoxedTriangle> triangles) {
        std::ranges::transform(triangles, std::back_inserter(numbers), &BoxedTriangle::number);
        leaf_starts.push_back(int32_t(numbers.size()));
        return leaf_count() - 1;
    }
    int leaf_count() const { return int(leaf_starts.size()) - 1; }
};

void TriangleTree::add_leaves(const Contents& contents, const Geometry& geometry) {
    const std::vector<int32_t>& firsts = contents.first_of_shape;
    leaves_.resize(contents.leaf_count());
    for_each_in_parallel(contents.leaf_count(), [&](int index) {
        Leaf& leaf = leaves_[index];
        const int start = contents.leaf_starts[index];
        for (int lane = 0; start + lane < contents.leaf_starts[index + 1]; ++lane) {
            const int number = contents.numbers[start + lane];
            const int shape = int(std::ranges::upper_bound(firsts, number) - firsts.begin()) - 1;
            const std::array corners = geometry.corners_of(shape, number - firsts[shape]);
            for (int corner = 0; corner < 3; ++corner)
                set_lane(leaf.corners[corner], lane, corners[corner]);
            leaf.ray_masks.set(lane, geometry.ray_mask[shape]);
            leaf.shapes.set(lane, shape);
            leaf.primitives.set(lane, number - firsts[shape]);
        }
    });
}

int TriangleTree::add_node(const auto& clusters, Contents& contents) {
    const size_t index = nodes_.size();
    nodes_.emplace_back();
    Node node{.halves = {-infinity, -infinity, -infinity}};
    for (int lane = 0; lane < int(clusters.size()); ++lane) {
        const auto& child = clusters[lane];
        const auto [low, high] = child.box();
        const Vec3f middle = low * 0.5F + high * 0.5F;
        // Rounding the middle moves it, and rounding a ray's distance to it moves both sides.
        const auto half = [](float from, float at, float to) {
            return std::max(to - at, at - from) * (1 + rounding_error);
        };
        set_lane(node.middles, lane, middle);
        set_lane(node.halves, lane,
                 {half(low.x, middle.x, high.x), half(low.y, middle.y, high.y),
                  half(low.z, middle.z, high.z)});
        node.children.set(lane, child.children().empty() ? ~contents.add_leaf(child.members())
                                                         : add_node(child.top_level(), contents));
    }
    nodes_[index] = node;
    return int(index);
}

TriangleTree::Contents TriangleTree::add_nodes(const Geometry& geometry) {
    Contents contents;
    std::vector<BoxedTriangle> triangles;
    triangles.reserve(geometry.triangle_count);
    for (int shape = 0; shape < geometry.groups[0].shape_count; ++shape) {
        contents.first_of_shape.push_back(int32_t(triangles.size()));
        if (!takes(geometry, shape)) continue;
        for (int primitive = 0; primitive < geometry.sizes[shape].faces; ++primitive) {
            Bounds box;
            for (const Vec3f& corner : geometry.corners_of(shape, primitive)) box.add(corner);
            triangles.push_back({box, int32_t(triangles.size())});
        }
    }
    const auto root = TriangleCluster::tree_of(triangles, triangles.size() >= many_triangles);
    is_empty_ = triangles.empty();
    bounds_ = root.box();
    contents.numbers.reserve(triangles.size());
    add_node(root.top_level(), contents);
    return contents;
}

TriangleTree::TriangleTree(const Geometry& geometry) {
    const Contents contents = add_nodes(geometry);
    nodes_.shrink_to_fit();
    if (contents.numbers.size() >= many_triangles) release_free_memory();
    add_leaves(contents, geometry);
}

/// One batch of rays on its way through the tree.
class TriangleTree::Search {
public:
    Search(const TriangleTree& tree, const Ray& ray, Int ray_mask)
        : tree_(tree),
          turns_(ray.t_max),
          origin_{ray.origin.x, ray.origin.y, ray.origin.z},
          direction_(ray.direction),
          ray_mask_(ray_mask),
          time_(ray.time) {
        const Point way{ray.direction.x, ray.direction.y, ray.direction.z};
        for (int axis = 0; axis < 3; ++axis) {
            pace_[axis] = sign(way[axis]) / max(abs(way[axis]), 1e-20F);
            slowness_[axis] = abs(pace_[axis]);
        }
        const Mask is_x = abs(way[0]) >= max(abs(way[1]), abs(way[2]));
        const Mask is_y = abs(way[1]) >= abs(way[2]);
        const auto by_main_axis = [&](auto x, auto y, auto z) {
            return select(is_x, x, select(is_y, y, z));
        };
        axes_ = {by_main_axis(Int(1), Int(2), Int(0)), by_main_axis(Int(2), Int(0), Int(1)),
                 by_main_axis(Int(0), Int(1), Int(2))};
        shear_ = Vec2{by_main_axis(way[1], way[2], way[0]), by_main_axis(way[2], way[0], way[1])} *
                 by_main_axis(pace_[0], pace_[1], pace_[2]);
    }

    Hit find_nearest(Mask active) {
        ByRay<int> leaves, lanes{};
        leaves.fill(-1);
        run<RayQuery::nearest>(active, [&](int ray, int leaf) {
            const auto [distances, are_hit] = distances_in(tree_.leaves_[leaf], ray);
            // Positive floats are ordered as their bits are, and those can be chosen with no
            // branch.
            const int far = std::bit_cast<int>(turns_.far(ray));
            const Int keys = select(are_hit, std::bit_cast<Int>(distances), far);
            const int nearest = least_of(keys), is_nearer = -int{any(are_hit)};
            turns_.far(ray) = std::bit_cast<float>(nearest);
            leaves[ray] = (leaf & is_nearer) | (leaves[ray] & ~is_nearer);
            lanes[ray] = (std::countr_zero((keys == nearest).bits()) & is_nearer) |
                         (lanes[ray] & ~is_nearer);
            return false;
        });
        const Int leaf = Int::load(leaves.data());
        const Hit miss{-1, 0, -1, {0, 0, 0}, turns_.far(), time_};
        if (none(leaf >= 0)) return miss;
        return select(leaf >= 0,
                      hit_on(max(leaf, 0), where(leaf >= 0, Int::load(lanes.data())), turns_.far()),
                      miss);
    }

    Mask find_any(Mask active, const HitFilter* blocks) {
        ByRay<int> are_blocked{};
        run<RayQuery::any>(active, [&](int ray, int leaf) {
            const auto [distances, are_hit] = distances_in(tree_.leaves_[leaf], ray);
            const bool is_blocked =
                blocks == nullptr
                    ? any(are_hit)
                    : any_accepted(*blocks, ray, tree_.leaves_[leaf], distances, are_hit);
            are_blocked[ray] = int{is_blocked};
            return is_blocked;
        });
        return Int::load(are_blocked.data()) != 0;
    }

private:
    template <RayQuery Query>
    void run(Mask active, auto&& take_hits) {
        turns_.run<Query>(
            active, [&](int ray, int node) { return test_node(tree_.nodes_[node], ray); },
            [&](int ray, int leaf) { return test_leaf(tree_.leaves_[leaf], ray); }, take_hits);
    }

    RayTurns::Children test_node(const Node& node, int ray) {
        Float near = 0, far = turns_.far(ray);
        for (int axis = 0; axis < 3; ++axis) {
            const Float middle = (node.middles[axis] - origin_[axis][ray]) * pace_[axis][ray];
            near = max(near, middle - node.halves[axis] * slowness_[axis][ray]);
            far = min(far, middle + node.halves[axis] * slowness_[axis][ray]);
        }
        // The margin keeps rounding from losing a box (Ize 2013).
        return {node.children, near, near <= far * (1 + rounding_error)};
    }

    /// Finds the triangles that the ray's line goes through, as seen along it. Two that share an
    /// edge compare the same two products, so nothing slips between them.
    bool test_leaf(const Leaf& leaf, int ray) {
        const auto seen = [&](const Point& corner) {
            const auto offset = [&](int axis) {
                return corner[axes_[axis][ray]] - origin_[axes_[axis][ray]][ray];
            };
            return Vec2{offset(0) - offset(2) * shear_.x[ray],
                        offset(1) - offset(2) * shear_.y[ray]};
        };
        const std::array corners{seen(leaf.corners[0]), seen(leaf.corners[1]),
                                 seen(leaf.corners[2])};
        Mask is_left = true, is_right = true;
        for (int edge = 0; edge < 3; ++edge) {
            const Vec2 &from = corners[edge], &to = corners[(edge + 1) % 3];
            is_left &= from.x * to.y >= from.y * to.x;
            is_right &= from.x * to.y <= from.y * to.x;
        }
        crossed_[ray] = is_left ^ is_right;
        return any(crossed_[ray]);
    }

    /// By the triangles' planes, whose rounding is what `Surface::error_bound` allows for.
    std::pair<Float, Mask> distances_in(const Leaf& leaf, int ray) {
        const auto [a, b, c] = leaf.vectors();
        const Vec3 origin(origin_[0][ray], origin_[1][ray], origin_[2][ray]);
        const Vec3 normal = cross(b - a, c - a);
        const Float distances =
            dot(normal, a - origin) / dot(normal, Vec3(lane_of(direction_, ray)));
        return {distances, crossed_[ray] & (distances > 0) & (distances < turns_.far(ray)) &
                               ((leaf.ray_masks & ray_mask_[ray]) != 0)};
    }

    [[gnu::noinline]] bool any_accepted(const HitFilter& accepts, int ray, const Leaf& leaf,
                                        Float distances, Mask are_hit) const {
        const Vec2 spots = barycentrics(leaf, lane_of(std::bit_cast<Vec3>(origin_), ray),
                                        lane_of(direction_, ray));
        bool is_accepted = false;
        for_each_lane(are_hit, [&](int lane) {
            if (is_accepted) return;
            const Hit hit{leaf.shapes[lane],
                          leaf.primitives[lane],
                          -1,
                          {spots.x[lane], spots.y[lane], 0},
                          distances[lane],
                          time_[ray]};
            is_accepted = accepts(hit, lane_index() == ray)[ray];
        });
        return is_accepted;
    }

    static Vec2 barycentrics(const Leaf& triangles, const Vec3& origin, const Vec3& direction) {
        const auto [a, b, c] = triangles.vectors();
        const Vec3 across = cross(a - origin, direction);
        const Float scale = 1 / dot(cross(b - a, c - a), direction);
        const Float u = saturate(dot(across, c - a) * scale);
        return {u, clamp(-dot(across, b - a) * scale, 0, 1 - u)};
    }

    /// Here each lane is a ray again.
    Hit hit_on(Int leaf, Int lane, Float distance) const {
        std::array<ByRay<float>, word_count<Leaf>> words;
        for (int ray = 0; ray < lane_count; ++ray) {
            const auto* own = reinterpret_cast<const Float*>(&tree_.leaves_[leaf[ray]]);
            for (size_t word = 0; word < words.size(); ++word)
                words[word][ray] = own[word][lane[ray]];
        }
        const auto triangle = std::bit_cast<Leaf>(words);
        const auto [u, v] = barycentrics(triangle, std::bit_cast<Vec3>(origin_), direction_);
        return {triangle.shapes, triangle.primitives, -1, {u, v, 0}, distance, time_};
    }

    const TriangleTree& tree_;
    RayTurns turns_;
    Point origin_;
    Point pace_, slowness_;  // One over the direction, with and without its signs.
    Vec3 direction_;
    Int ray_mask_;
    Float time_;
    std::array<Int, 3> axes_;  // The last is the one that the ray runs most along.
    Vec2 shear_;               // Of the first two, which turns the ray onto the last.
    ByRay<Mask> crossed_;
};

[[gnu::flatten]] Hit TriangleTree::intersect(const Ray& ray, Mask active, Int ray_mask) const {
    if (is_empty_) return {-1, 0, -1, {0, 0, 0}, ray.t_max, ray.time};
    return Search(*this, ray, ray_mask).find_nearest(active);
}

[[gnu::flatten]] Mask TriangleTree::is_occluded(const Ray& ray, Mask active, Int ray_mask,
                                                const HitFilter* blocks) const {
    if (is_empty_) return false;
    return Search(*this, ray, ray_mask).find_any(active, blocks);
}

}  // namespace scrim
