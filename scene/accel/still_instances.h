#pragma once

#include "scene/accel/embree.h"
#include "scene/geometry/geometry.h"

namespace scrim {

/// The instances that stand still, as the primitives of one shape of Embree's. Its own instances
/// take several times the memory.
class StillInstances {
public:
    /// `groups` must be built. A hit's instance counts from `first_id`.
    StillInstances(const Geometry& geometry, std::span<const embree::Scene> groups, int first_id);

    /// This object must outlive it.
    embree::Shape make_shape(RTCDevice device) const;

private:
    static const StillInstances& of(const auto* call) {
        return *static_cast<const StillInstances*>(call->geometryUserPtr);
    }
    static void bound(const RTCBoundsFunctionArguments* call);
    static void intersect(const RTCIntersectFunctionNArguments* call);
    static void occlude(const RTCOccludedFunctionNArguments* call);

    RTCScene group_of(unsigned instance) const {
        return groups_[geometry_.instances.groups[instance]].get();
    }
    embree::RayPacket within(unsigned instance, embree::RayPacket ray) const;
    embree::Query query_within(const auto* call) const;

    const Geometry& geometry_;
    std::span<const embree::Scene> groups_;
    std::vector<Bounds> boxes_;  // By group.
    int first_id_;
};

}  // namespace scrim
