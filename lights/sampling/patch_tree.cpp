#include "lights/sampling/patch_tree.h"

#include <numeric>

#include "core/lanes/run.h"
#include "lights/sampling/importance.h"

namespace scrim {
namespace {

constexpr int greatest_depth = 8;
constexpr float near_radii = 4;

/// The axis along which these vectors differ most.
Vec3f widest_axis(std::span<const int32_t> patches, auto&& vector_of) {
    const auto extent = [&](const Vec3f& axis) {
        const auto along = [&](int patch) { return dot(vector_of(patch), axis); };
        const auto [low, high] = std::ranges::minmax(patches, {}, along);
        return along(high) - along(low);
    };
    return std::ranges::max(std::array{Vec3f(1, 0, 0), Vec3f(0, 1, 0), Vec3f(0, 0, 1)}, {}, extent);
}

}  // namespace

PatchTree::PatchTree(std::span<const Member> members)
    : depth_(std::min(std::countr_zero(std::bit_floor(members.size())), greatest_depth)),
      leaf_size_(int((members.size() - 1) >> depth_) + 1),
      nodes_(size_t{2} << depth_),
      places_(members.size()),
      patches_(size_t(leaf_size_) << depth_, -1) {
    std::vector<int32_t> order(members.size());
    std::iota(order.begin(), order.end(), 0);
    build(1, order, members);

    std::vector<float> weights;
    weights.reserve(patches_.size());
    for (const int patch : patches_) weights.push_back(patch >= 0 ? members[patch].weight : 0);
    within_leaf_ = Distribution(weights, 1 << depth_);
    within_root_ = Distribution(weights, 1);
}

void PatchTree::build(int node, std::span<int32_t> patches, std::span<const Member> members) {
    double weight = 0, squared_radius = 0;
    Vec3d centre(0, 0, 0), facing(0, 0, 0);
    for (const int patch : patches) weight += members[patch].weight;
    const auto fraction_of = [&](int patch) {
        return weight > 0 ? members[patch].weight / weight : 1 / double(patches.size());
    };
    for (const int patch : patches) {
        centre += Vec3d(members[patch].bounds.centre) * fraction_of(patch);
        facing += Vec3d(members[patch].bounds.facing) * fraction_of(patch);
    }
    for (const int patch : patches) {
        const LightBounds& bounds = members[patch].bounds;
        squared_radius += fraction_of(patch) *
                          (squared_length(Vec3d(bounds.centre) - centre) + square(bounds.radius));
    }
    nodes_[node] = {Vec3f(centre), float(squared_radius), Vec3f(facing), float(weight)};

    const int leaf_count = 1 << depth_;
    if (node >= leaf_count) {
        std::ranges::copy(patches, &patches_[size_t(node - leaf_count) * leaf_size_]);
        for (const int patch : patches) places_[patch] = {node, members[patch].weight};
        return;
    }
    // The last forks part the sides of what is too thin to have been parted by position.
    const bool parts_sides = 4 * node >= leaf_count && length(facing) < 0.8;
    const auto key_of = [&](int patch) {
        return parts_sides ? members[patch].bounds.facing : members[patch].bounds.centre;
    };
    const Vec3f axis = widest_axis(patches, key_of);
    const size_t middle = patches.size() / 2;
    std::ranges::nth_element(patches, patches.begin() + ptrdiff_t(middle), {},
                             [&](int patch) { return dot(key_of(patch), axis); });
    build(2 * node, patches.first(middle), members);
    build(2 * node + 1, patches.subspan(middle), members);
}

LightBounds PatchTree::bounds() const {
    const Node<float>& root = nodes_[1];
    return {root.centre, std::sqrt(2 * root.squared_radius), root.facing};
}

/// From afar all patches are about as near, so there is no need to walk.
Mask PatchTree::is_near(const Vec3& point) const {
    return squared_length(point - nodes_[1].centre) < square(near_radii) * nodes_[1].squared_radius;
}

PatchTree::Stop PatchTree::walk(const Vec3& point, Sides sides, Mask is_near,
                                auto&& goes_second) const {
    const auto importance = [&](const Node<Float>& node) {
        const Vec3 offset = point - node.centre;
        const Float rise = dot(node.facing, offset);
        return node.weight * importance_at(offset, node.squared_radius,
                                           max(rise * sides.front, -rise * sides.back),
                                           length(node.facing));
    };
    Int node = 1;
    Float probability = 1, weight = nodes_[1].weight;
    const int depth_of_walk = any(is_near) ? depth_ : 0;
    for (int depth = 0; depth < depth_of_walk; ++depth) {
        const auto [first, second] = gather_run<Node<Float>, 2>(nodes_.data(), 2 * node);
        const Float of_first = importance(first), sum = of_first + importance(second);
        const Float first_probability = select(is_near & (sum > 0), of_first / sum, 1);
        const Mask is_second = goes_second(first_probability, depth) & is_near;
        probability *= select(is_second, 1 - first_probability, first_probability);
        node = select(is_near, 2 * node + where(is_second, Int(1)), node);
        weight = select(is_near, select(is_second, second.weight, first.weight), weight);
    }
    return {node, where(weight > 0, probability / weight)};
}

PatchTree::Pick PatchTree::pick(const Vec3& point, Sides sides, const Vec3& u) const {
    const Mask near = is_near(point);
    Float along = u.y;
    const Stop stop = walk(point, sides, near, [&](Float first_probability, int) {
        const Mask is_second = along >= first_probability;
        along = min(select(is_second, (along - first_probability) / (1 - first_probability),
                           along / first_probability),
                    almost_one);
        return is_second;
    });

    // Among many patches, too few bits of a number would be left to go on with.
    const bool are_few = patches_.size() <= 4096;
    Int entry = 0;
    Float remainder = 0;
    const auto pick_within = [&](const Distribution& rows, int depth, Mask lanes) {
        if (none(lanes)) return;
        const Int row = where(lanes, stop.node - (1 << depth));
        const Distribution::Pick picked = rows.sample(along, row);
        entry = select(lanes, row * rows.size() + picked.index, entry);
        remainder = select(lanes, picked.remainder, remainder);
    };
    pick_within(within_leaf_, depth_, near);
    pick_within(within_root_, 0, ~near);
    const Int patch = max(gather(patches_.data(), entry), 0);
    const Float weight = gather_record<Place<Float, Int>>(places_.data(), patch).weight;
    return {patch, weight * stop.probability_per_weight, {u.x, are_few ? remainder : u.z}};
}

Float PatchTree::probability(Int patch, const Vec3& point, Sides sides) const {
    const auto place = gather_record<Place<Float, Int>>(places_.data(), patch);
    const Stop stop = walk(point, sides, is_near(point), [&](Float, int depth) {
        return ((place.leaf >> (depth_ - 1 - depth)) & 1) != 0;
    });
    return place.weight * stop.probability_per_weight;
}

}  // namespace scrim
