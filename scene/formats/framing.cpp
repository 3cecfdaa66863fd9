#include "scene/formats/framing.h"

#include <cstring>

#include "core/math/bounds.h"
#include "core/plugin/values.h"
#include "scene/animation/deformer.h"
#include "scene/compile/hierarchy.h"
#include "scene/compile/plain_parameters.h"
#include "scene/geometry/shape_geometry.h"

namespace scrim {
namespace {

using Points = std::vector<Vec3f>;

/// Those that are farthest out along the axes and the diagonals of their box.
Points extremes_of(std::span<const Vec3f> points) {
    constexpr int direction_count = 26;
    if (points.size() <= direction_count) return {points.begin(), points.end()};
    const Bounds bounds = Bounds::of(points);
    const Vec3f size = bounds.high - bounds.low, centre = bounds.centre();
    Points extremes;
    for (int first = 0; first < direction_count; first += lane_count) {
        Vec3 direction;
        for (int lane = 0; lane < lane_count; ++lane) {
            const int code = (first + lane + 14) % 27;  // In base 3. The code 13 is no direction.
            const auto scaled = [](int digit, float side) {
                return side > 0 ? float(digit % 3 - 1) / side : 0;
            };
            direction.x.set(lane, scaled(code, size.x));
            direction.y.set(lane, scaled(code / 3, size.y));
            direction.z.set(lane, scaled(code / 9, size.z));
        }
        Float farthest = -infinity;
        Int found = 0;
        for (int index = 0; const Vec3f& point : points) {
            const Float reach = dot(Vec3(point - centre), direction);
            found = select(reach > farthest, index++, found);
            farthest = max(farthest, reach);
        }
        for (int lane = 0; lane < std::min(lane_count, direction_count - first); ++lane)
            extremes.push_back(points[found[lane]]);
    }
    return extremes;
}

class Outliner {
public:
    Outliner(const Context& context, const SceneDescription& scene, const Hierarchy& asset)
        : context_(context), scene_(scene), hierarchy_(asset) {}

    Points run() && {
        Points outline;
        for (const double time : sample_times()) {
            posed_.clear();
            const Hierarchy::Worlds worlds = hierarchy_.worlds_at(time, PreciseTransform{});
            for (const auto& [level, node] : hierarchy_.members())
                add(node, level, time, worlds, outline);
            constexpr size_t enough = 1 << 16;
            if (outline.size() > enough) outline = extremes_of(outline);
        }
        std::erase_if(outline,
                      [](const Vec3f& point) { return !(length(point) < largest_coordinate); });
        return outline;
    }

private:
    /// Evenly from the first key to the last.
    std::vector<double> sample_times() const {
        std::vector<double> keys;
        for (const Hierarchy::Level& level : std::span(hierarchy_.levels()).subspan(1))
            std::ranges::copy(level.group->times(), std::back_inserter(keys));
        for (const Hierarchy::Member& member : hierarchy_.members()) {
            for_each_mesh(member.node, [&](NodeId mesh) {
                if (const Array* times = array_in(mesh, "morph_weight_times"))
                    keys.insert(keys.end(), {times->floats().front(), times->floats().back()});
            });
        }
        if (keys.empty()) return {0};
        constexpr int intervals = 11;  // A prime, which few cycles are in step with.
        const auto [first, last] = std::ranges::minmax(keys);
        std::vector<double> times;
        for (int step = 0; step <= intervals; ++step)
            times.push_back(std::lerp(first, last, double(step) / intervals));
        return times;
    }

    void for_each_mesh(NodeId id, const std::function<void(NodeId)>& visit) const {
        const Node& node = scene_.node(id);
        if (array_in(id, "positions") != nullptr) return visit(id);
        if (node.type != "merge") return;
        for (const Property& link : node.properties) {
            const std::optional<NodeId> part = scene_.target_of(link.value);
            if (part && array_in(*part, "positions") != nullptr) visit(*part);
        }
    }

    const Array* array_in(NodeId id, const std::string& name) const {
        const std::vector<Property>& properties = scene_.node(id).properties;
        const auto found = std::ranges::find(properties, name, &Property::name);
        return found != properties.end() ? std::get_if<Array>(&found->value) : nullptr;
    }

    void add(NodeId member, int level, double time, const Hierarchy::Worlds& worlds,
             Points& outline) {
        const std::optional<Array>& copies = hierarchy_.levels()[level].group->copies();
        for_each_mesh(member, [&](NodeId mesh) {
            const bool is_skinned = skeleton_of(scene_, scene_.node(mesh)).has_value();
            Points points = points_of(mesh, time, worlds);
            if (copies) points = copied(points, *copies);
            const Transform world = is_skinned ? Transform{} : worlds[level].as<float>();
            for (const Vec3f& point : points) outline.push_back(world.point(point));
        });
    }

    static Points copied(const Points& points, const Array& transforms) {
        Points all;
        for (const Transform& copy : to_transforms(transforms.floats())) {
            for (const Vec3f& point : points) all.push_back(copy.point(point));
            if (all.size() > 4096) all = extremes_of(all);
        }
        return extremes_of(all);
    }

    Points points_of(NodeId id, double time, const Hierarchy::Worlds& worlds) {
        for (const auto* known : {&rigid_, &posed_}) {
            if (const auto found = known->find(id.index); found != known->end())
                return found->second;
        }
        const std::span<const float> numbers = array_in(id, "positions")->floats();
        Points points(numbers.size() / 3);
        std::memcpy(static_cast<void*>(points.data()), numbers.data(),
                    points.size() * sizeof(Vec3f));
        if (array_in(id, "morph_positions") == nullptr && array_in(id, "joints") == nullptr)
            return rigid_[id.index] = extremes_of(points);

        Node node = scene_.node(id);
        if (const std::optional<NodeId> skeleton = skeleton_of(scene_, node))
            node.properties.push_back(
                {"joint_matrix_keys", hierarchy_.joint_matrices(*skeleton, {&worlds, 1})});
        Mesh mesh;
        for (const Vec3f& point : points) mesh.vertices.push_back({point, {0, 0, 0}, {0, 0}});
        Deformer(PlainParameters(context_, node).get())
            .apply(mesh, points.size(), {.shutter_open = time, .shutter_close = time});
        std::ranges::transform(mesh.vertices, points.begin(), &Vertex::position);
        return posed_[id.index] = extremes_of(points);
    }

    const Context& context_;
    const SceneDescription& scene_;
    const Hierarchy& hierarchy_;
    std::unordered_map<int, Points> rigid_, posed_;  // By mesh. The second is for one time.
};

/// An asset's front is +z. A solid is seen from a little above and aside, and a sheet face on.
Vec3d way_to_camera(const Vec3f& size) {
    constexpr float flat = 0.15F;
    if (size.z < flat * std::min(size.x, size.y)) return {0, 0, 1};
    if (size.y < flat * std::min(size.x, size.z)) return normalize(Vec3d(0, 1, 0.8));
    if (size.x < flat * std::min(size.y, size.z)) return normalize(Vec3d(1, 0.15, 0.3));
    return normalize(Vec3d(0.45, 0.32, 1));
}

/// The nearest place from which a camera that is turned so has all the points in its frame.
/// `slopes` are those of the frame's sides.
Vec3d eye_for(std::span<const Vec3f> points, const PreciseTransform& turn,
              const std::array<double, 2>& slopes) {
    std::array<double, 2> middles{};
    double depth = infinity;
    for (size_t axis = 0; axis < 2; ++axis) {
        // Each side of the frustum is moved in until it touches a point.
        double low = infinity, high = -infinity;
        for (const Vec3f& point : points) {
            const Vec3d seen = turn.transposed(Vec3d(point));
            const double across = axis == 0 ? seen.x : seen.y;
            low = std::min(low, across + slopes[axis] * seen.z);
            high = std::max(high, across - slopes[axis] * seen.z);
        }
        middles[axis] = 0.5 * (low + high);
        depth = std::min(depth, (low - high) / (2 * slopes[axis]));
    }
    return turn.vector({middles[0], middles[1], depth});
}

}  // namespace

std::vector<Vec3f> outline_of(const Context& context, const SceneDescription& scene,
                              const Hierarchy& asset) {
    return Outliner(context, scene, asset).run();
}

Matrix framing_of(std::span<const Vec3f> points, const Vec3d& from, double fov, float aspect) {
    constexpr double filled_share = 0.85;
    const double slope = filled_share * std::tan(radians(float(fov / 2)));
    PreciseTransform view = look_at({0, 0, 0}, -from, {0, 1, 0});
    view.origin =
        eye_for(points, view, {slope * std::max(aspect, 1.F), slope / std::min(aspect, 1.F)});
    return to_matrix(view.as<float>());
}

void add_overview(NodeId asset, Points outline, const Matrix& upright, float aspect,
                  NodeWriter& out, Diagnostics& diagnostics) {
    const Location where = out.scene().node(asset).where;
    const Transform turn = to_transform(upright);
    for (Vec3f& point : outline) point = turn.transposed(point);
    Bounds bounds = Bounds::of(outline);
    if (bounds.empty() || bounds.radius() == 0) {
        diagnostics.warn(where, "the asset has no mesh to show");
        bounds = {{-1, -1, -1}, {1, 1, 1}};
        outline = {bounds.low, bounds.high};
    }
    constexpr double angle = 25;
    const NodeId sensor = out.add_sensor("perspective", aspect, where);
    out.name(sensor, "overview");
    const Matrix view = framing_of(outline, way_to_camera(bounds.high - bounds.low), angle, aspect);
    out.set(sensor, "to_world", upright == Matrix() ? view : upright * view);
    out.set(sensor, "fov", angle);
    out.set(sensor, "fov_axis", "smaller");
    out.set(sensor, "near_clip", 0.0);
    out.set(sensor, "far_clip", double{largest_coordinate});
    out.link(asset, sensor);
}

}  // namespace scrim
