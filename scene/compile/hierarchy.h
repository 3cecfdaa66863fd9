#pragma once

#include <unordered_map>

#include "scene/shapes/group.h"

namespace scrim {

/// One outermost group of a description, with all that lies under it.
class Hierarchy {
public:
    static constexpr int max_depth = 1000;

    /// A group that is held twice is here twice.
    struct Level {
        int parent;  // It comes first. -1 for the outermost.
        NodeId node;
        std::shared_ptr<const Group> group;
        bool moves;  // By itself, or with one that holds it.
    };

    /// Anything but a group.
    struct Member {
        int level;
        NodeId node;
    };

    using Worlds = std::vector<PreciseTransform>;  // By level.

    /// Throws InputError.
    Hierarchy(const Context& context, const SceneDescription& scene, NodeId top);

    const std::vector<Level>& levels() const { return levels_; }
    const std::vector<Member>& members() const { return members_; }

    /// Whether a group's link leads to one of its members or groups.
    static bool is_held(const SceneDescription& scene, const Property& link);

    /// With `top` in place of the outermost group's own transform, if it is given.
    Worlds worlds_at(double time, std::optional<PreciseTransform> top = std::nullopt) const;

    /// Twelve numbers for each joint, for each of the worlds. Throws InputError.
    Array joint_matrices(NodeId skeleton, std::span<const Worlds> worlds) const;

private:
    void add(NodeId node, int parent, int depth);

    const Context& context_;
    const SceneDescription& scene_;
    std::vector<Level> levels_;
    std::vector<Member> members_;
    std::unordered_map<int, int> first_levels_;  // By node.
};

/// The node that a shape's `skeleton` leads to.
std::optional<NodeId> skeleton_of(const SceneDescription& scene, const Node& shape);

}  // namespace scrim
