#include "scene/accel/still_instances.h"

namespace scrim {

StillInstances::StillInstances(const Geometry& geometry, std::span<const embree::Scene> groups,
                               int first_id)
    : geometry_(geometry), groups_(groups), boxes_(groups.size()), first_id_(first_id) {
    for (size_t group = 1; group < groups.size(); ++group)
        boxes_[group] = embree::bounds_of(groups[group].get());
}

embree::Shape StillInstances::make_shape(RTCDevice device) const {
    embree::Shape shape(rtcNewGeometry(device, RTC_GEOMETRY_TYPE_USER));
    rtcSetGeometryUserPrimitiveCount(shape.get(), geometry_.instances.size());
    rtcSetGeometryUserData(shape.get(), const_cast<StillInstances*>(this));
    rtcSetGeometryMask(shape.get(), ~0U);
    rtcSetGeometryBoundsFunction(shape.get(), bound, nullptr);
    rtcSetGeometryIntersectFunction(shape.get(), intersect);
    rtcSetGeometryOccludedFunction(shape.get(), occlude);
    return shape;
}

/// Embree leaves out a primitive whose box is empty.
void StillInstances::bound(const RTCBoundsFunctionArguments* call) {
    const InstanceList& instances = of(call).geometry_.instances;
    Bounds box;
    if (instances.motion_numbers[call->primID] < 0)
        box.add(of(call).boxes_[instances.groups[call->primID]], instances.to_world[call->primID]);
    *call->bounds_o = {box.low.x, box.low.y, box.low.z, 0, box.high.x, box.high.y, box.high.z, 0};
}

embree::RayPacket StillInstances::within(unsigned instance, embree::RayPacket ray) const {
    const Affine<Float> to_local = geometry_.instance_to_local[instance].lanes();
    ray.origin = to_local.point(ray.origin);
    ray.direction = to_local.vector(ray.direction);
    return ray;
}

embree::Query StillInstances::query_within(const auto* call) const {
    embree::Query query = embree::Context::query_of(call);
    query.instance = first_id_ + call->primID;
    return query;
}

void StillInstances::intersect(const RTCIntersectFunctionNArguments* call) {
    const StillInstances& self = of(call);
    embree::with_packet<embree::Packet>(
        call->rayhit, call->valid, call->N, [&](embree::Packet& packet, Mask active) {
            const Vec3 origin = packet.ray.origin, direction = packet.ray.direction;
            packet.ray = self.within(call->primID, packet.ray);
            embree::intersect(self.group_of(call->primID), active, self.query_within(call), packet);
            packet.ray.origin = origin;
            packet.ray.direction = direction;
        });
}

void StillInstances::occlude(const RTCOccludedFunctionNArguments* call) {
    const StillInstances& self = of(call);
    embree::with_packet<embree::RayPacket>(
        call->ray, call->valid, call->N, [&](embree::RayPacket& ray, Mask active) {
            embree::RayPacket inner = self.within(call->primID, ray);
            embree::occlude(self.group_of(call->primID), active, self.query_within(call), inner);
            ray.far = inner.far;
        });
}

}  // namespace scrim
