#include "scene/compile/hierarchy.h"

#include "core/io/text.h"
#include "core/plugin/values.h"
#include "scene/compile/plain_parameters.h"

namespace scrim {

Hierarchy::Hierarchy(const Context& context, const SceneDescription& scene, NodeId top)
    : context_(context), scene_(scene) {
    add(top, -1, 0);
}

bool Hierarchy::is_held(const SceneDescription& scene, const Property& link) {
    const std::optional<NodeId> target = scene.target_of(link.value);
    if (!target) return false;
    const Node& node = scene.node(*target);
    return node.kind == "shape" || node.kind == "sensor" ||
           (node.kind == "emitter" && !same_name(node.type, "area"));
}

void Hierarchy::add(NodeId node, int parent, int depth) {
    constexpr size_t most_members = 1 << 23;
    const Node& own = scene_.node(node);
    if (levels_.size() + members_.size() > most_members)
        throw InputError(own.where, "with those inside others, the groups hold more than " +
                                        std::to_string(most_members) + " things");
    if (!is_group(own)) return members_.push_back({parent, node});
    if (depth > max_depth)
        throw InputError(own.where,
                         "groups hold one another in a circle, or more than " +
                             std::to_string(max_depth) + " deep",
                         Code::bad_reference);

    const int level = int(levels_.size());
    const auto [first, is_new] = first_levels_.emplace(node.index, level);
    auto group = is_new ? std::make_shared<const Group>(PlainParameters(context_, own).get())
                        : levels_[first->second].group;
    const bool moves = !group->times().empty() || (parent >= 0 && levels_[parent].moves);
    levels_.push_back({parent, node, std::move(group), moves});
    for (const Property& link : own.properties) {
        if (is_held(scene_, link)) add(scene_.target_of(link.value).value(), level, depth + 1);
    }
}

Hierarchy::Worlds Hierarchy::worlds_at(double time, std::optional<PreciseTransform> top) const {
    Worlds worlds{top.value_or(levels_[0].group->transform_at(time))};
    worlds.reserve(levels_.size());
    for (const Level& level : std::span(levels_).subspan(1))
        worlds.push_back(worlds[level.parent] * level.group->transform_at(time));
    return worlds;
}

Array Hierarchy::joint_matrices(NodeId skeleton, std::span<const Worlds> worlds) const {
    const Node& node = scene_.node(skeleton);
    std::vector<Transform> binds = Skeleton(PlainParameters(context_, node).get()).inverse_binds;
    std::vector<int> joints;
    for (const Property& link : node.properties) {
        if (!is_link(link.value)) continue;
        const auto level =
            first_levels_.find(scene_.target_of(link.value).value_or(NodeId()).index);
        if (level == first_levels_.end())
            throw InputError(node.where, "a joint is no group in the hierarchy of its mesh",
                             Code::bad_reference);
        joints.push_back(level->second);
    }
    if (binds.empty()) binds.resize(joints.size());
    if (joints.empty() || binds.size() < joints.size())
        throw InputError(node.where, R"(a skeleton needs joints, and "inverse_binds" for all)");

    std::vector<float> numbers;
    for (const Worlds& at_time : worlds) {
        for (size_t joint = 0; joint < joints.size(); ++joint)
            append_rows((at_time[joints[joint]] * binds[joint].as<double>()).as<float>(), numbers);
    }
    return Array(std::move(numbers));
}

std::optional<NodeId> skeleton_of(const SceneDescription& scene, const Node& shape) {
    const auto link = std::ranges::find(shape.properties, "skeleton", &Property::name);
    return link != shape.properties.end() ? scene.target_of(link->value) : std::nullopt;
}

}  // namespace scrim
