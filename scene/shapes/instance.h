#pragma once

#include "scene/shapes/shape.h"

namespace scrim {

struct Instance;
using InstancePtr = std::shared_ptr<const Instance>;

/// What is drawn only where an instance places it.
struct ShapeGroup final : Object {
    explicit ShapeGroup(Parameters& in);

    std::vector<ShapePtr> shapes;
    std::vector<InstancePtr> instances;
    double placements = 0;  // Of groups that hold shapes, in one copy of this.
    bool has_proxy = false;
    bool carries_media = false;  // Whether one of its own shapes does.

    /// One that only holds instances is no more than a way to them.
    bool is_placed() const { return !shapes.empty() || instances.empty(); }
};

/// The rows of an array of instances. All but `transforms` may be empty.
struct InstanceRows {
    std::vector<Transform> transforms;
    std::vector<float> times;  // Of keys. `transforms` then holds all the rows for each in turn.
    std::vector<Vec3f> velocities;  // For each frame.
    std::vector<int32_t> prototypes;
    std::map<std::string, std::vector<Rgbf>> attributes;

    size_t size() const { return transforms.size() / std::max<size_t>(times.size(), 1); }
    bool moves() const { return !velocities.empty() || !times.empty(); }

    /// That many frames after the one that is rendered.
    Transform transform_of(size_t row, const Timing& timing, double frames) const;
};

/// One copy of a group, or an array of copies.
struct Instance final : Object {
    /// Without `rows`.
    explicit Instance(Parameters& in);

    size_t size() const { return rows ? rows->size() : 1; }
    const ShapeGroup& group_of(size_t row) const {
        return *groups[rows && !rows->prototypes.empty() ? rows->prototypes[row] : 0];
    }
    Motion motion_of(size_t row) const;

    /// Where that will be a frame after the middle of the shutter, if motion vectors need to know.
    std::optional<Transform> next_frame_of(size_t row) const;
    std::optional<Rgbf> attribute_of(size_t row, const std::string& name) const;

    double placements() const;
    bool has_proxy() const;

    Location where;
    Motion motion;
    std::optional<Role> role;
    ShapeControls controls;
    std::shared_ptr<const Transform> to_next_frame;
    std::map<std::string, Rgbf> attributes;
    std::vector<std::shared_ptr<const ShapeGroup>> groups;
    std::shared_ptr<const InstanceRows> rows;
    Timing timing;  // Only if the rows move.
};

}  // namespace scrim
