#include "scene/accel/strand_tree.h"

#include "scene/accel/cluster.h"

namespace scrim {
namespace {

struct StrandSegment {
    Vec3f start, end;
    float radius;  // The larger one.
    int32_t joint;
};

/// The last axis is the mean direction of some segments, whichever end each starts from.
struct StrandAxes {
    explicit StrandAxes(std::span<const StrandSegment> segments) {
        Vec3d sum(0, 0, 0);
        for (size_t index = 0; index < segments.size(); index += segments.size() / 256 + 1) {
            const Vec3d way(segments[index].end - segments[index].start);
            sum += dot(way, sum) < 0 ? -way : way;
        }
        const Vec3f z = squared_length(sum) > 0 ? Vec3f(normalize(sum)) : Vec3f(0, 0, 1);
        const Vec3f x = normalize(cross(z, std::abs(z.x) < 0.5F ? Vec3f(1, 0, 0) : Vec3f(0, 1, 0)));
        axes = {x, cross(z, x), z};
    }

    Bounds box(const StrandSegment& segment) const {
        Bounds ends;
        for (const Vec3f& end : {segment.start, segment.end})
            ends.add({dot(end, axes[0]), dot(end, axes[1]), dot(end, axes[2])});
        const Vec3f margin(segment.radius, segment.radius, segment.radius);
        return {ends.low - margin, ends.high + margin};
    }

    std::array<Vec3f, 3> axes;
};

}  // namespace

StrandTree::StrandTree(std::vector<Curves::Joint> joints) : joints_(std::move(joints)) {
    std::vector<StrandSegment> segments;
    segments.reserve(joints_.size());
    for (size_t index = 0; index + 1 < joints_.size(); ++index) {
        const Curves::Point &start = joints_[index].point, &end = joints_[index + 1].point;
        if (joints_[index].segment < 0 || start.radius < 0 || end.radius < 0) continue;
        const float radius = std::max(start.radius, end.radius);
        segments.push_back({start.position, end.position, radius, int32_t(index)});
        for (const Vec3f& position : {start.position, end.position}) {
            bounds_.add(position - Vec3f(radius, radius, radius));
            bounds_.add(position + Vec3f(radius, radius, radius));
        }
    }
    const auto root = Cluster<StrandSegment, StrandAxes>::tree_of(segments);
    leaves_.reserve(root.leaf_count());
    add_node(root.top_level());
    nodes_.shrink_to_fit();
}

int StrandTree::add_node(const auto& clusters) {
    const size_t index = nodes_.size();
    nodes_.emplace_back();
    Node node{};
    for (int lane = 0; lane < int(clusters.size()); ++lane) {
        const auto& child = clusters[lane];
        const Vec3f middle = (child.box().low + child.box().high) * 0.5F;
        const Vec3f half = (child.box().high - child.box().low) * 0.5F;
        const float margin = rounding_error * (length(middle) + length(half)) + 1e-20F;
        const std::array middles{middle.x, middle.y, middle.z}, halves{half.x, half.y, half.z};
        for (int axis = 0; axis < 3; ++axis) {
            const float scale = 1 / (halves[axis] + margin);
            set_lane(node.rows[axis], lane, child.space().axes[axis] * scale);
            node.shifts[axis].set(lane, -middles[axis] * scale);
        }
        node.children.set(lane, child.children().empty() ? ~add_leaf(child.members())
                                                         : add_node(child.top_level()));
    }
    nodes_[index] = node;
    return int(index);
}

int StrandTree::add_leaf(const auto& members) {
    Leaf leaf{.joints = -1};
    for (int lane = 0; lane < int(members.size()); ++lane) {
        const int joint = members[lane].joint;
        const Curves::Point &start = joints_[joint].point, &end = joints_[joint + 1].point;
        set_lane(leaf.start, lane, start.position);
        set_lane(leaf.way, lane, end.position - start.position);
        leaf.radius.set(lane, start.radius);
        leaf.growth.set(lane, end.radius - start.radius);
        leaf.joints.set(lane, joint);
    }
    leaves_.push_back(leaf);
    return int(leaves_.size()) - 1;
}

/// Whether a point on one segment lies within the next, where a ray that has entered the strand
/// must not find a surface.
bool StrandTree::is_buried(int joint, float along, const Vec3f& point) const {
    const int step = along < 0.5F ? -1 : 1;
    for (int next = joint + step; next >= 0 && joints_[next].segment >= 0; next += step) {
        const Curves::Point &start = joints_[next].point, &end = joints_[next + 1].point;
        const Vec3f way = end.position - start.position, offset = point - start.position;
        const float size = squared_length(way), growth = end.radius - start.radius;
        if (size <= square(0.01F * start.radius)) continue;  // A point that is repeated.

        // The sphere that holds the point deepest is off to the wider side.
        const float level = dot(offset, way) / size, aside = length(offset - way * level);
        const float lean = growth * aside / std::sqrt(size * std::max(size - square(growth), 0.F));
        const float place = std::clamp(level + lean, 0.F, 1.F);
        return length(offset - way * place) < 0.999F * (start.radius + growth * place);
    }
    return false;
}

/// One batch of rays on its way through the tree.
class StrandTree::Search {
public:
    Search(const StrandTree& tree, const Vec3& origin, const Frame& frame, Float far)
        : tree_(tree), turns_(far), origin_(origin), frame_(frame) {
        found_.fill(-1);
    }

    template <RayQuery Query>
    void run(Mask active) {
        turns_.run<Query>(
            active, [&](int ray, int node) { return test_node(tree_.nodes_[node], ray); },
            [&](int ray, int leaf) { return test_leaf(tree_.leaves_[leaf], ray); },
            [&](int ray, int leaf) {
                return take_nearest(tree_.leaves_[leaf], ray) && Query == RayQuery::any;
            });
    }

    Int joints() const { return Int::load(found_.data()); }
    Float distances() const { return turns_.far(); }
    Float alongs() const { return Float::load(along_.data()); }

private:
    /// Where a ray enters the segments of a leaf.
    struct Entries {
        Float distances, alongs;
        Mask lanes;
    };

    RayTurns::Children test_node(const Node& node, int ray) {
        const Vec3 origin = lane_of(origin_, ray);
        const Vec3 direction = lane_of(frame_.normal, ray);
        Float near = 0, far = turns_.far(ray);
        for (int axis = 0; axis < 3; ++axis) {
            const Float pace = 1 / (dot(node.rows[axis], direction) + 1e-30F);
            const Float middle = -(dot(node.rows[axis], origin) + node.shifts[axis]) * pace;
            near = max(middle - abs(pace), near);
            far = min(middle + abs(pace), far);
        }
        return {node.children, near, (near <= far) & (node.children != 0)};
    }

    /// Seen along the ray, the distance at which it enters a sphere of the sweep is convex in how
    /// far along that sphere is. So clamping the place of its minimum gives the round ends too.
    bool test_leaf(const Leaf& leaf, int ray) {
        const Frame frame{lane_of(frame_.tangent, ray), lane_of(frame_.bitangent, ray),
                          lane_of(frame_.normal, ray)};
        const Vec3 start = frame.to_local(leaf.start - lane_of(origin_, ray));
        const Vec3 way = frame.to_local(leaf.way);

        const Float a = square(way.x) + square(way.y) - square(leaf.growth);
        const Float b = leaf.radius * leaf.growth - start.x * way.x - start.y * way.y;
        // In this form it keeps its precision for a segment of thousands of radii.
        const Float discriminant = square(leaf.radius * way.x - leaf.growth * start.x) +
                                   square(leaf.radius * way.y - leaf.growth * start.y) -
                                   square(start.x * way.y - start.y * way.x);
        const Float side = saturate((b - way.z * sqrt(discriminant / (a + square(way.z)))) / a);
        const Mask sees_only_an_end =
            ((a <= 0) & (way.z * leaf.growth <= 0)) | (a + square(way.z) <= 0);
        const Float along = select(sees_only_an_end, select(leaf.growth > way.z, 1.F, 0.F), side);

        const Vec3 centre = start + way * along;
        const Float depth =
            square(leaf.radius + leaf.growth * along) - square(centre.x) - square(centre.y);
        const Float distance = centre.z - sqrt(depth);
        const Mask enters = (depth > 0) & (distance > 0) & (distance < turns_.far(ray));
        entries_[ray] = {distance, along, enters};
        return any(enters);
    }

    /// Returns whether any of the entries counted.
    bool take_nearest(const Leaf& leaf, int ray) {
        const Entries& entries = entries_[ray];
        for_each_lane(entries.lanes, [&](int lane) {
            const float distance = entries.distances[lane], along = entries.alongs[lane];
            if (distance >= turns_.far(ray)) return;
            const float to_end = std::min(along, 1 - along);
            const float radius = leaf.radius[lane] + leaf.growth[lane] * along;
            const Vec3f point = lane_of(origin_, ray) + lane_of(frame_.normal, ray) * distance;
            if (squared_length(lane_of(leaf.way, lane) * to_end) < square(4 * radius) &&
                tree_.is_buried(leaf.joints[lane], along, point))
                return;
            turns_.far(ray) = distance;
            found_[ray] = leaf.joints[lane];
            along_[ray] = along;
        });
        return found_[ray] >= 0;
    }

    const StrandTree& tree_;
    RayTurns turns_;
    Vec3 origin_;
    Frame frame_;  // Around the direction.
    ByRay<int> found_;
    ByRay<float> along_{};
    ByRay<Entries> entries_;
};

[[gnu::flatten]] StrandTree::Crossing StrandTree::intersect(const Vec3& origin,
                                                            const Vec3& direction, Float far,
                                                            Mask active, RayQuery query) const {
    const Float pace = length(direction);
    const Frame frame = Frame::around(direction / pace);
    Search search(*this, origin, frame, far * pace);
    active &= is_finite(pace) & (pace > 0) & (far > 0);
    query == RayQuery::any ? search.run<RayQuery::any>(active)
                           : search.run<RayQuery::nearest>(active);
    const Int joint = search.joints();
    const Mask found = joint >= 0;
    if (none(found)) return {.found = false};

    const auto start = gather_record<Curves::BasicJoint<Float, Int>>(joints_.data(), max(joint, 0));
    const auto end =
        gather_record<Curves::BasicJoint<Float, Int>>(joints_.data(), max(joint, 0) + 1);
    const Float along = search.alongs();
    const Vec3 centre = frame.to_local(start.point.position - origin +
                                       (end.point.position - start.point.position) * along);
    // The distance is too coarse for this, where the ray comes from afar.
    const Float height = safe_sqrt(square(mix(start.point.radius, end.point.radius, along)) -
                                   square(centre.x) - square(centre.y));
    return {found, search.distances() / pace, start.segment,
            mix(start.along, select(end.segment == start.segment, end.along, 1), along),
            -frame.to_world({centre.x, centre.y, height})};
}

}  // namespace scrim
