#include "scene/accel/accelerator.h"

#include <deque>
#include <stdexcept>
#include <string>

#include "scene/accel/embree.h"
#include "scene/accel/still_instances.h"
#include "scene/accel/strand_tree.h"
#include "scene/accel/triangle_tree.h"

namespace scrim {
namespace {

/// Embree's own instances are a little faster than `StillInstances`.
constexpr int most_native_instances = 1 << 14;

// Quadrics and straight strands are each one primitive to Embree, which calls back for their hits.

struct OwnHit {
    Mask found;
    Float distance;
    embree::HitPacket hit;  // Without its shape and instance.
};

Bounds box_of(const Quadric& quadric) { return {quadric.lower_bound(), quadric.upper_bound()}; }
Bounds box_of(const StrandTree& strands) { return strands.bounds(); }

/// The point on the unit form travels back in the hit's uv and its normal's z.
OwnHit hit_on(const Quadric& quadric, const embree::RayPacket& ray, Mask active,
              RayQuery /*query*/) {
    const Quadric::Crossing crossing = quadric.intersect(ray.origin, ray.direction, ray.far);
    return {active & crossing.found, crossing.distance, {crossing.local, crossing.local.xy(), 0}};
}

OwnHit hit_on(const StrandTree& strands, const embree::RayPacket& ray, Mask active,
              RayQuery query) {
    const auto [found, distance, segment, along, normal] =
        strands.intersect(ray.origin, ray.direction, ray.far, active, query);
    return {found, distance, {normal, {along, 0}, segment}};
}

template <class Form>
OwnHit hit_for(const auto* call, const embree::RayPacket& ray, Mask active, RayQuery query) {
    OwnHit own = hit_on(*static_cast<const Form*>(call->geometryUserPtr), ray, active, query);
    own.hit.geometry = call->geomID;
    own.hit.instance = call->context->instID[0];
    return own;
}

template <class Form>
void bound_own(const RTCBoundsFunctionArguments* call) {
    const auto [low, high] = box_of(*static_cast<const Form*>(call->geometryUserPtr));
    *call->bounds_o = {low.x, low.y, low.z, 0, high.x, high.y, high.z, 0};
}

template <class Form>
void intersect_own(const RTCIntersectFunctionNArguments* call) {
    embree::with_packet<embree::Packet>(
        call->rayhit, call->valid, call->N, [&](embree::Packet& packet, Mask active) {
            auto& [ray, hit] = packet;
            const OwnHit own = hit_for<Form>(call, ray, active, RayQuery::nearest);
            if (none(own.found)) return;
            ray.far = select(own.found, own.distance, ray.far);
            hit = select(own.found, own.hit, hit);
        });
}

template <class Form>
void occlude_own(const RTCOccludedFunctionNArguments* call) {
    embree::with_packet<embree::RayPacket>(
        call->ray, call->valid, call->N, [&](embree::RayPacket& ray, Mask active) {
            OwnHit own = hit_for<Form>(call, ray, active, RayQuery::any);
            if (const embree::Filter* filter = embree::Context::filter_of(call)) {
                for_each_lane(own.found, [&](int index) {
                    const Mask lane = lane_index() == index;
                    if (!(*filter)(repeat_first(lane, own.hit), own.distance[index], ray.id[index]))
                        own.found &= ~lane;
                });
            }
            ray.far = select(own.found, -infinity, ray.far);
        });
}

/// Hair scatters at the first side of a strand that a ray meets, as in Mitsuba.
void pass_back_faces(const RTCFilterFunctionNArguments* call) {
    for (unsigned lane = 0; lane < call->N; ++lane) {
        const float facing =
            RTCRayN_dir_x(call->ray, call->N, lane) * RTCHitN_Ng_x(call->hit, call->N, lane) +
            RTCRayN_dir_y(call->ray, call->N, lane) * RTCHitN_Ng_y(call->hit, call->N, lane) +
            RTCRayN_dir_z(call->ray, call->N, lane) * RTCHitN_Ng_z(call->hit, call->N, lane);
        if (!(facing < 0)) call->valid[lane] = 0;
    }
}

embree::RayPacket packet_of(const Ray& ray, Int ray_mask) {
    return {.origin = ray.origin,
            .near = 0,
            .direction = ray.direction,
            .time = ray.time,
            .far = ray.t_max,
            .mask = ray_mask,
            .id = lane_index(),
            .flags = 0};
}

/// Embree's behaviour is undefined for any other ray.
Mask is_traceable(const Ray& ray) {
    return is_finite(squared_length(ray.origin + ray.direction)) & (ray.t_max > 0);
}

}  // namespace

/// All that the `TriangleTree` does not take.
struct Accelerator::Embree {
    embree::Device device;
    std::deque<StrandTree> strand_trees;
    std::vector<embree::Scene> groups;  // The first is the world.
    std::optional<StillInstances> still_instances;
    std::vector<int32_t> first_shape_of_instance;
    std::vector<int32_t> curves_of_shape;  // Empty if there are no curves.
    int first_instance;  // In the world, they follow its shapes and `still_instances`.
    bool is_empty = true;

    // By default Embree avoids 512-bit code to keep the clock high. Our shading uses it anyway.
    Embree(const Geometry& geometry, bool is_watertight)
        : device(rtcNewDevice(lane_count == 16 ? "frequency_level=simd512" : nullptr)),
          first_instance(geometry.groups[0].shape_count + 1) {
        check();
        if (!geometry.curves.empty()) curves_of_shape = geometry.curves_of_shape;
        for (const Geometry::Group& group : geometry.groups) {
            groups.emplace_back(rtcNewScene(device.get()));
            rtcSetSceneFlags(groups.back().get(),
                             embree::allows_filters |
                                 (is_watertight ? RTC_SCENE_FLAG_ROBUST : RTC_SCENE_FLAG_NONE));
            for (int shape = 0; shape < group.shape_count; ++shape) {
                if (TriangleTree::takes(geometry, group.first_shape + shape)) continue;
                is_empty = false;
                const embree::Shape made = make_shape(geometry, group.first_shape + shape);
                rtcSetGeometryMask(made.get(), geometry.ray_mask[group.first_shape + shape]);
                attach(made, groups.back().get(), shape);
            }
            if (groups.size() > 1) commit(groups.back().get());
        }
        add_instances(geometry);
        commit(world());
    }

    void add_instances(const Geometry& geometry) {
        const InstanceList& instances = geometry.instances;
        const bool are_many = instances.size() > most_native_instances;
        if (are_many)
            attach(
                still_instances.emplace(geometry, groups, first_instance).make_shape(device.get()),
                world(), first_instance - 1);
        first_shape_of_instance.reserve(instances.size());
        for (int index = 0; const int group : instances.groups) {
            if (!are_many || instances.motion_numbers[index] >= 0)
                attach(make_instance(groups[group].get(), instances.motion_of(index)), world(),
                       first_instance + index);
            first_shape_of_instance.push_back(geometry.groups[group].first_shape);
            ++index;
        }
    }

    RTCScene world() const { return groups[0].get(); }

    Mask is_occluded(const Ray& ray, Mask active, Int ray_mask,
                     const embree::Filter* filter) const {
        if (is_empty || none(active)) return false;
        embree::RayPacket packet = packet_of(ray, ray_mask);
        embree::occlude(world(), active, {.filter = filter}, packet);
        return active & (packet.far == -infinity);
    }

    Hit hit_of(const embree::HitPacket& found, Float distance, Float time) const {
        Hit hit{found.geometry,
                found.primitive,
                -1,
                {found.uv.x, found.uv.y, found.normal.z},
                distance,
                time};
        if (const Mask is_instanced = (found.geometry >= 0) & (found.instance >= 0);
            any(is_instanced)) {
            hit.instance = select(is_instanced, found.instance - first_instance, -1);
            hit.shape += where(is_instanced, gather(first_shape_of_instance, max(hit.instance, 0)));
        }
        if (!curves_of_shape.empty()) {
            const Mask is_curve = gather(curves_of_shape, max(hit.shape, 0)) >= 0;
            hit.local = select(is_curve, Curves::local_of(found.uv.x, found.normal), hit.local);
        }
        return hit;
    }

    embree::Shape make_shape(const Geometry& geometry, int index) {
        if (const int quadric = geometry.shapes[index].quadric; quadric >= 0)
            return make_own(geometry.quadrics[quadric]);
        if (const int curves = geometry.curves_of_shape[index]; curves >= 0)
            return make_curves(geometry.curves[curves]);
        const Geometry::ShapeSize& size = geometry.sizes[index];
        embree::Shape mesh(rtcNewGeometry(device.get(), RTC_GEOMETRY_TYPE_TRIANGLE));
        rtcSetGeometryTimeStepCount(mesh.get(), size.motion_steps);
        for (int step = 0; step < size.motion_steps; ++step) {
            rtcSetSharedGeometryBuffer(mesh.get(), RTC_BUFFER_TYPE_VERTEX, step, RTC_FORMAT_FLOAT3,
                                       size.motion_steps > 1
                                           ? geometry.meshes[index]->motion_steps[step].data()
                                           : geometry.arrays[index].vertices,
                                       0, sizeof(Vertex), size.vertices);
        }
        rtcSetSharedGeometryBuffer(mesh.get(), RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3,
                                   geometry.arrays[index].faces, 0, sizeof(Face),
                                   geometry.sizes[index].faces);
        return mesh;
    }

    embree::Shape make_curves(const Curves& curves) {
        if (curves.is_straight()) return make_own(strand_trees.emplace_back(curves.joints()));
        embree::Shape shape(rtcNewGeometry(device.get(), RTC_GEOMETRY_TYPE_ROUND_BSPLINE_CURVE));
        rtcSetSharedGeometryBuffer(shape.get(), RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT4,
                                   curves.points.data(), 0, sizeof(Curves::Point),
                                   curves.points.size());
        rtcSetSharedGeometryBuffer(shape.get(), RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT,
                                   curves.first_points.data(), 0, sizeof(int32_t),
                                   curves.first_points.size());
        rtcSetGeometryIntersectFilterFunction(shape.get(), pass_back_faces);
        rtcSetGeometryOccludedFilterFunction(shape.get(), pass_back_faces);
        return shape;
    }

    template <class Form>
    embree::Shape make_own(const Form& form) const {
        embree::Shape shape(rtcNewGeometry(device.get(), RTC_GEOMETRY_TYPE_USER));
        rtcSetGeometryUserPrimitiveCount(shape.get(), 1);
        rtcSetGeometryUserData(shape.get(), const_cast<Form*>(&form));
        rtcSetGeometryBoundsFunction(shape.get(), bound_own<Form>, nullptr);
        rtcSetGeometryIntersectFunction(shape.get(), intersect_own<Form>);
        rtcSetGeometryOccludedFunction(shape.get(), occlude_own<Form>);
        return shape;
    }

    embree::Shape make_instance(RTCScene group, const Motion& motion) const {
        embree::Shape instance(rtcNewGeometry(device.get(), RTC_GEOMETRY_TYPE_INSTANCE));
        rtcSetGeometryInstancedScene(instance.get(), group);
        rtcSetGeometryMask(instance.get(), ~0U);  // Embree 4 starts with only the first bit.
        rtcSetGeometryTimeStepCount(instance.get(), motion.steps().size());
        for (size_t step = 0; step < motion.steps().size(); ++step)
            rtcSetGeometryTransform(instance.get(), step, RTC_FORMAT_FLOAT3X4_COLUMN_MAJOR,
                                    &motion.steps()[step]);
        return instance;
    }

    static void attach(const embree::Shape& shape, RTCScene scene, int id) {
        rtcCommitGeometry(shape.get());
        rtcAttachGeometryByID(scene, shape.get(), id);
    }

    void commit(RTCScene scene) const {
        rtcCommitScene(scene);
        check();
    }

    void check() const {
        const RTCError error = rtcGetDeviceError(device.get());
        if (error == RTC_ERROR_OUT_OF_MEMORY) throw std::bad_alloc();
        if (error != RTC_ERROR_NONE)
            throw std::runtime_error("Embree failed with error " + std::to_string(error));
    }
};

Accelerator::Accelerator(const Geometry& geometry, bool is_watertight)
    : embree_(std::make_unique<Embree>(geometry, is_watertight)),
      triangles_(std::make_unique<TriangleTree>(geometry)) {
    if (BruteForce::suits(geometry)) brute_force_.emplace(geometry);
}
Accelerator::Accelerator(Accelerator&& other) noexcept = default;
Accelerator::~Accelerator() = default;

Hit Accelerator::intersect(const Ray& ray, Mask active, Bundle bundle, Int ray_mask) const {
    active &= is_traceable(ray);
    if (brute_force_) return brute_force_->intersect(ray, active, ray_mask);
    const Hit hit = triangles_->intersect(ray, active, ray_mask);
    if (embree_->is_empty) return hit;
    embree::Packet packet{
        packet_of({ray.origin, ray.direction, hit.distance, ray.time}, ray_mask),
        {.normal = {0, 0, 0}, .uv = {0, 0}, .primitive = 0, .geometry = -1, .instance = -1}};
    embree::intersect(embree_->world(), active, {bundle == Bundle::coherent}, packet);
    return select(packet.hit.geometry >= 0, embree_->hit_of(packet.hit, packet.ray.far, ray.time),
                  hit);
}

Mask Accelerator::is_occluded(const Ray& ray, Mask active, Int ray_mask) const {
    active &= is_traceable(ray);
    if (brute_force_) return brute_force_->is_occluded(ray, active, ray_mask);
    const Mask is_blocked = triangles_->is_occluded(ray, active, ray_mask, nullptr);
    return is_blocked | embree_->is_occluded(ray, active & ~is_blocked, ray_mask, nullptr);
}

Mask Accelerator::is_occluded(const Ray& ray, Mask active, Int ray_mask,
                              const HitFilter& blocks) const {
    active &= is_traceable(ray);
    if (brute_force_) return brute_force_->is_occluded(ray, active, ray_mask, blocks);
    const auto blocks_lane = [&](const embree::HitPacket& found, float distance, int lane) {
        return blocks(embree_->hit_of(found, distance, ray.time), lane_index() == lane)[lane];
    };
    const embree::Filter filter = std::ref(blocks_lane);
    const Mask is_blocked = triangles_->is_occluded(ray, active, ray_mask, &blocks);
    return is_blocked | embree_->is_occluded(ray, active & ~is_blocked, ray_mask, &filter);
}

bool Accelerator::supports_ray_masks() const {
    return rtcGetDeviceProperty(embree_->device.get(), RTC_DEVICE_PROPERTY_RAY_MASK_SUPPORTED) != 0;
}

float Accelerator::radius() const {
    Bounds all = triangles_->bounds();
    all.add(embree::bounds_of(embree_->world()), {});
    const Vec3f diagonal = all.high - all.low;
    return is_finite(diagonal) ? 0.5F * length(diagonal) : 0;
}

}  // namespace scrim
