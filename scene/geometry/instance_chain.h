#pragma once

#include "scene/shapes/instance.h"
#include "scene/visibility/placed_shape.h"

namespace scrim {

/// One copy of a group, and the instances that it stands within.
struct InstanceChain {
    const Instance& instance;
    size_t row;
    const InstanceChain* outer;  // Null in the world.
    Motion motion;               // To the world.
    std::optional<Transform> in_next_frame;

    /// Calls `visit(chain)` for each copy of a group that is placed, however deep it lies.
    static void for_each(const Instance& instance,
                         const std::function<void(const InstanceChain&)>& visit,
                         const InstanceChain* outer = nullptr);

    const ShapeGroup& group() const { return instance.group_of(row); }
    InstanceOverrides overrides() const;

    /// That of the innermost which has one.
    std::optional<Rgbf> attribute(const std::string& name) const;
};

}  // namespace scrim
