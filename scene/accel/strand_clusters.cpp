#include "scene/accel/strand_clusters.h"

#include <tbb/parallel_for_each.h>

namespace scrim {
namespace {

using Segment = StrandCluster::Segment;
using Axes = std::array<Vec3f, 3>;

/// The last axis is the segments' mean direction, whichever end each starts from.
Axes axes_along(std::span<const Segment> segments) {
    Vec3d sum(0, 0, 0);
    for (size_t index = 0; index < segments.size(); index += segments.size() / 256 + 1) {
        const Vec3d way(segments[index].end - segments[index].start);
        sum += dot(way, sum) < 0 ? -way : way;
    }
    const Vec3f z = squared_length(sum) > 0 ? Vec3f(normalize(sum)) : Vec3f(0, 0, 1);
    const Vec3f x = normalize(cross(z, std::abs(z.x) < 0.5F ? Vec3f(1, 0, 0) : Vec3f(0, 1, 0)));
    return {x, cross(z, x), z};
}

Bounds box_around(const Segment& segment, const Axes& axes) {
    Bounds box;
    for (const Vec3f& end : {segment.start, segment.end})
        box.add({dot(end, axes[0]), dot(end, axes[1]), dot(end, axes[2])});
    const Vec3f margin(segment.radius, segment.radius, segment.radius);
    return {box.low - margin, box.high + margin};
}

double half_area_of(const Bounds& box) {
    const Vec3d size(box.high - box.low);
    return size.x * size.y + size.y * size.z + size.z * size.x;
}

/// Some segments, and the box around them.
struct Bin {
    Bounds box;
    int count = 0;

    void add(const Bin& other) {
        if (other.count == 0) return;
        box.add(other.box.low);
        box.add(other.box.high);
        count += other.count;
    }

    /// By the surface area heuristic. A leaf costs the same however full it is.
    double cost() const {
        const int leaves = (count + lane_count - 1) / lane_count;
        return count > 0 ? half_area_of(box) * leaves : double{infinity};
    }
};

StrandCluster cluster_of(std::span<Segment> members) {
    const Axes axes = axes_along(members);
    Bin all;
    for (const Segment& segment : members) all.add({box_around(segment, axes), 1});
    return {members, axes, all.box};
}

/// Parts the members by the cheapest plane across an axis, and returns how many lie before it.
size_t part_by_area(const StrandCluster& cluster) {
    constexpr int bin_count = 32;
    const auto bins_of = [&](const Bounds& box) {
        const Vec3f place = (box.low + box.high) * 0.5F - cluster.box.low;
        const Vec3f size = cluster.box.high - cluster.box.low;
        const auto bin = [](float share) {
            return share > 0 ? int(std::min(share, almost_one) * bin_count) : 0;
        };
        return std::array{bin(place.x / size.x), bin(place.y / size.y), bin(place.z / size.z)};
    };
    std::array<std::array<Bin, bin_count>, 3> bins;
    for (const Segment& segment : cluster.members) {
        const Bounds box = box_around(segment, cluster.axes);
        const std::array places = bins_of(box);
        for (int axis = 0; axis < 3; ++axis) bins[axis][places[axis]].add({box, 1});
    }

    double least_cost = infinity;
    int best_axis = 0, best_plane = 0;
    for (int axis = 0; axis < 3; ++axis) {
        std::array<Bin, bin_count> from = bins[axis];
        for (int plane = bin_count - 1; plane > 1; --plane) from[plane - 1].add(from[plane]);
        Bin before;
        for (int plane = 1; plane < bin_count; ++plane) {
            before.add(bins[axis][plane - 1]);
            if (const double cost = before.cost() + from[plane].cost(); cost < least_cost) {
                least_cost = cost;
                best_axis = axis;
                best_plane = plane;
            }
        }
    }
    const auto beyond = std::ranges::partition(cluster.members, [&](const Segment& segment) {
        return bins_of(box_around(segment, cluster.axes))[best_axis] < best_plane;
    });
    return cluster.members.size() - beyond.size();
}

/// Halves the largest child until there is one for each lane.
void subdivide(StrandCluster& cluster, int depth) {
    const auto fits = [](const StrandCluster& part) { return part.members.size() <= lane_count; };
    if (fits(cluster)) return;

    // From here on each level at least quarters the count, which bounds the depth.
    const bool goes_by_count = depth >= StrandCluster::deepest / 2;
    const auto size_of = [&](const StrandCluster& part) {
        if (fits(part)) return -1.0;
        return goes_by_count ? double(part.members.size()) : half_area_of(part.box);
    };
    std::vector<StrandCluster> children{cluster};
    while (children.size() < lane_count) {
        StrandCluster& largest = *std::ranges::max_element(children, {}, size_of);
        if (fits(largest)) break;
        const std::span<Segment> members = largest.members;
        size_t count = goes_by_count ? 0 : part_by_area(largest);
        if (count == 0 || count == members.size()) count = members.size() / 2;
        largest = cluster_of(members.first(count));
        children.push_back(cluster_of(members.subspan(count)));
    }
    const auto descend = [&](StrandCluster& child) { subdivide(child, depth + 1); };
    if (cluster.members.size() > 4096)
        tbb::parallel_for_each(children, descend);
    else
        std::ranges::for_each(children, descend);
    cluster.children = std::move(children);
}

}  // namespace

StrandCluster StrandCluster::tree_of(std::span<Segment> members) {
    StrandCluster root = cluster_of(members);
    subdivide(root, 0);
    return root;
}

}  // namespace scrim
