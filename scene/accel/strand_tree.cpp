#include "scene/accel/strand_tree.h"

namespace scrim {
namespace {

Vec3f vector_in_lane(const Vec3& v, int lane) { return {v.x[lane], v.y[lane], v.z[lane]}; }

void set_vector_in_lane(Vec3& target, int lane, const Vec3f& v) {
    target.x.set(lane, v.x);
    target.y.set(lane, v.y);
    target.z.set(lane, v.z);
}

/// Folds the lanes in half until one is left.
template <int Half = lane_count / 2>
int least_lane(Int values) {
    if constexpr (Half == 0) {
        return values[0];
    } else {
        const auto swapped = [&]<int... Lane>(std::integer_sequence<int, Lane...>) {
            return Int(__builtin_shufflevector(values.values, values.values, (Lane ^ Half)...));
        };
        return least_lane<Half / 2>(
            min(values, swapped(std::make_integer_sequence<int, lane_count>())));
    }
}

void for_each_bit(uint32_t bits, auto&& visit) {
    for (; bits != 0; bits &= bits - 1) visit(std::countr_zero(bits));
}

/// Of the nodes, and of the leaves.
std::pair<size_t, size_t> counts_in(const StrandCluster& cluster) {
    if (cluster.children.empty()) return {0, 1};
    std::pair<size_t, size_t> sum{1, 0};
    for (const StrandCluster& child : cluster.children) {
        const auto [nodes, leaves] = counts_in(child);
        sum = {sum.first + nodes, sum.second + leaves};
    }
    return sum;
}

}  // namespace

StrandTree::StrandTree(std::vector<Curves::Joint> joints) : joints_(std::move(joints)) {
    std::vector<StrandCluster::Segment> segments;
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
    const StrandCluster root = StrandCluster::tree_of(segments);
    const auto [node_count, leaf_count] = counts_in(root);
    nodes_.reserve(node_count);
    leaves_.reserve(leaf_count);
    root_ = add(root);
}

int StrandTree::add(const StrandCluster& cluster) {
    if (cluster.children.empty()) return ~add_leaf(cluster.members);
    const size_t index = nodes_.size();
    nodes_.emplace_back();
    Node node{};
    for (int lane = 0; lane < int(cluster.children.size()); ++lane) {
        const StrandCluster& child = cluster.children[lane];
        const Vec3f middle = (child.box.low + child.box.high) * 0.5F;
        const Vec3f half = (child.box.high - child.box.low) * 0.5F;
        const float margin = rounding_error * (length(middle) + length(half)) + 1e-20F;
        const std::array middles{middle.x, middle.y, middle.z}, halves{half.x, half.y, half.z};
        for (int axis = 0; axis < 3; ++axis) {
            const float scale = 1 / (halves[axis] + margin);
            set_vector_in_lane(node.rows[axis], lane, child.axes[axis] * scale);
            node.shifts[axis].set(lane, -middles[axis] * scale);
        }
        node.children.set(lane, add(child));
    }
    nodes_[index] = node;
    return int(index);
}

int StrandTree::add_leaf(std::span<const StrandCluster::Segment> members) {
    Leaf leaf{.joints = -1};
    for (int lane = 0; lane < int(members.size()); ++lane) {
        const int joint = members[lane].joint;
        const Curves::Point &start = joints_[joint].point, &end = joints_[joint + 1].point;
        set_vector_in_lane(leaf.start, lane, start.position);
        set_vector_in_lane(leaf.way, lane, end.position - start.position);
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

/// The rays take their steps in turn. So the processor works on several at once, and no branch
/// depends on what a single step finds. Sets of rays are kept as bits.
class StrandTree::Traversal {
public:
    Traversal(const StrandTree& tree, const Vec3& origin, const Frame& frame, Float far)
        : tree_(tree), origin_(origin), frame_(frame) {
        far.store(far_.data());
        current_.fill(tree.root_);
        depth_.fill(-1);
        found_.fill(-1);
        along_.fill(0);
    }

    void run(uint32_t rays, Query query) {
        at_nodes_ = tree_.root_ >= 0 ? rays : 0;
        at_leaves_ = rays & ~at_nodes_;
        while ((rays = at_nodes_ | at_leaves_) != 0) {
            for_each_bit(at_nodes_, [&](int ray) { enter_node(ray); });
            uint32_t touching = 0;
            for_each_bit(at_leaves_, [&](int ray) { touching |= uint32_t{test_leaf(ray)} << ray; });
            for_each_bit(touching, [&](int ray) {
                if (take_nearest(ray) && query == Query::any) rays &= ~(1U << ray);
            });
            move_on(tree_.root_ >= 0 ? rays : 0);
        }
    }

    Int joints() const { return Int::load(found_.data()); }
    Float distances() const { return Float::load(far_.data()); }
    Float alongs() const { return Float::load(along_.data()); }

private:
    template <class T>
    using ByRay = std::array<T, lane_count>;

    /// A node's children that a ray has yet to visit. A key is the distance to one, with its lane
    /// in the last bits.
    struct Level {
        Int keys, children;
    };
    static constexpr int lane_bits = lane_count - 1, no_key = std::numeric_limits<int>::max();

    /// Where a ray enters the segments of a leaf.
    struct Entries {
        Float distances, alongs;
        uint32_t lanes;
    };

    void enter_node(int ray) {
        const Node& node = tree_.nodes_[current_[ray]];
        const Vec3 origin = vector_in_lane(origin_, ray);
        const Vec3 direction = vector_in_lane(frame_.normal, ray);
        Float near = 0, far = far_[ray];
        for (int axis = 0; axis < 3; ++axis) {
            const Float pace = 1 / (dot(node.rows[axis], direction) + 1e-30F);
            const Float middle = -(dot(node.rows[axis], origin) + node.shifts[axis]) * pace;
            near = max(middle - abs(pace), near);
            far = min(middle + abs(pace), far);
        }
        const Int keys = (std::bit_cast<Int>(near) & ~lane_bits) | lane_index();
        levels_[++depth_[ray]][ray] = {select((near <= far) & (node.children != 0), keys, no_key),
                                       node.children};
    }

    /// Seen along the ray, the distance at which it enters a sphere of the sweep is convex in how
    /// far along that sphere is. So clamping the place of its minimum gives the round ends too.
    bool test_leaf(int ray) {
        const Leaf& leaf = tree_.leaves_[~current_[ray]];
        const Frame frame{vector_in_lane(frame_.tangent, ray),
                          vector_in_lane(frame_.bitangent, ray),
                          vector_in_lane(frame_.normal, ray)};
        const Vec3 start = frame.to_local(leaf.start - vector_in_lane(origin_, ray));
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
        const Mask enters = (depth > 0) & (distance > 0) & (distance < far_[ray]);
        entries_[ray] = {distance, along, enters.bits()};
        return any(enters);
    }

    /// Returns whether any of the entries counted.
    bool take_nearest(int ray) {
        const Leaf& leaf = tree_.leaves_[~current_[ray]];
        const Entries& entries = entries_[ray];
        for_each_bit(entries.lanes, [&](int lane) {
            const float distance = entries.distances[lane], along = entries.alongs[lane];
            if (distance >= far_[ray]) return;
            const float to_end = std::min(along, 1 - along);
            const float radius = leaf.radius[lane] + leaf.growth[lane] * along;
            const Vec3f point =
                vector_in_lane(origin_, ray) + vector_in_lane(frame_.normal, ray) * distance;
            if (squared_length(vector_in_lane(leaf.way, lane) * to_end) < square(4 * radius) &&
                tree_.is_buried(leaf.joints[lane], along, point))
                return;
            far_[ray] = distance;
            found_[ray] = leaf.joints[lane];
            along_[ray] = along;
        });
        return found_[ray] >= 0;
    }

    /// Takes each ray to the nearest child that is left on its deepest level.
    void move_on(uint32_t rays) {
        uint32_t moved = 0, at_leaves = 0;
        while (rays != 0) {
            uint32_t climbing = 0;
            for_each_bit(rays, [&](int ray) {
                Level& level = levels_[depth_[ray]][ray];
                const int key = least_lane(level.keys);
                const bool is_in_reach = key <= (std::bit_cast<int>(far_[ray]) | lane_bits);
                level.keys = select(level.keys == key, no_key, level.keys);
                const int child = current_[ray] = level.children[key & lane_bits];
                const int depth = depth_[ray] -= int{!is_in_reach};
                moved |= uint32_t{is_in_reach} << ray;
                at_leaves |= uint32_t{is_in_reach} << ray & (child < 0 ? ~0U : 0U);
                climbing |= uint32_t{depth >= 0} << ray;
            });
            rays = climbing & ~moved;
        }
        at_leaves_ = at_leaves;
        at_nodes_ = moved & ~at_leaves;
    }

    const StrandTree& tree_;
    Vec3 origin_;
    Frame frame_;  // Around the direction.
    ByRay<float> far_, along_;
    ByRay<int> current_, depth_, found_;
    ByRay<Entries> entries_;
    std::array<ByRay<Level>, StrandCluster::deepest> levels_;
    uint32_t at_nodes_ = 0, at_leaves_ = 0;
};

[[gnu::flatten]] StrandTree::Crossing StrandTree::intersect(const Vec3& origin,
                                                            const Vec3& direction, Float far,
                                                            Mask active, Query query) const {
    const Float pace = length(direction);
    const Frame frame = Frame::around(direction / pace);
    Traversal traversal(*this, origin, frame, far * pace);
    traversal.run((active & is_finite(pace) & (pace > 0) & (far > 0)).bits(), query);
    const Int joint = traversal.joints();
    const Mask found = joint >= 0;
    if (none(found)) return {.found = false};

    const auto start = gather_record<Curves::BasicJoint<Float, Int>>(joints_.data(), max(joint, 0));
    const auto end =
        gather_record<Curves::BasicJoint<Float, Int>>(joints_.data(), max(joint, 0) + 1);
    const Float along = traversal.alongs();
    const Vec3 centre = frame.to_local(start.point.position - origin +
                                       (end.point.position - start.point.position) * along);
    // The distance is too coarse for this, where the ray comes from afar.
    const Float height = safe_sqrt(square(mix(start.point.radius, end.point.radius, along)) -
                                   square(centre.x) - square(centre.y));
    return {found, traversal.distances() / pace, start.segment,
            mix(start.along, select(end.segment == start.segment, end.along, 1), along),
            -frame.to_world({centre.x, centre.y, height})};
}

}  // namespace scrim
