#include "scene/geometry/tracer.h"

#include <stdexcept>
#include <string>

#include "scene/geometry/embree.h"

namespace scrim {
namespace {

const Quadric& quadric_of(const auto* call) {
    return *static_cast<const Quadric*>(call->geometryUserPtr);
}

void bound_quadric(const RTCBoundsFunctionArguments* call) {
    const Vec3f low = quadric_of(call).lower_bound();
    const Vec3f high = quadric_of(call).upper_bound();
    *call->bounds_o = {low.x, low.y, low.z, 0, high.x, high.y, high.z, 0};
}

/// The point on the unit form travels back in the hit's uv and its normal's z.
void intersect_quadric(const RTCIntersectFunctionNArguments* call) {
    embree::with_packet<embree::Packet>(
        call->rayhit, call->valid, call->N, [&](embree::Packet& packet, Mask active) {
            auto& [ray, hit] = packet;
            const Quadric::Crossing crossing =
                quadric_of(call).intersect(ray.origin, ray.direction, ray.far);
            const Mask found = active & crossing.found;
            if (none(found)) return;
            ray.far = select(found, crossing.distance, ray.far);
            hit = select(found,
                         embree::HitPacket{crossing.local, crossing.local.xy(), 0, call->geomID,
                                           call->context->instID[0]},
                         hit);
        });
}

void occlude_quadric(const RTCOccludedFunctionNArguments* call) {
    embree::with_packet<embree::RayPacket>(
        call->ray, call->valid, call->N, [&](embree::RayPacket& ray, Mask active) {
            const Mask found =
                active & quadric_of(call).intersect(ray.origin, ray.direction, ray.far).found;
            ray.far = select(found, -infinity, ray.far);
        });
}

embree::RayPacket packet_of(const Ray& ray, Int worlds) {
    return {.origin = ray.origin,
            .near = 0,
            .direction = ray.direction,
            .time = 0,
            .far = ray.reach,
            .mask = worlds,
            .id = 0,
            .flags = 0};
}

/// Embree's behaviour is undefined for any other ray.
Mask is_traceable(const Ray& ray) {
    return is_finite(squared_length(ray.origin + ray.direction)) & (ray.reach > 0);
}

}  // namespace

struct Tracer::Embree {
    embree::Device device;
    std::vector<embree::Scene> groups;  // The first is the world. Its instances follow its shapes.
    std::vector<int32_t> first_shape_of_instance;
    int world_shape_count;

    // By default Embree avoids 512-bit code to keep the clock high. Our shading uses it anyway.
    explicit Embree(const Geometry& geometry)
        : device(rtcNewDevice(lane_count == 16 ? "frequency_level=simd512" : nullptr)),
          world_shape_count(geometry.groups[0].shape_count) {
        check();
        for (const Geometry::Group& group : geometry.groups) {
            groups.emplace_back(rtcNewScene(device.get()));
            for (int shape = 0; shape < group.shape_count; ++shape) {
                const embree::Shape made = make_shape(geometry, group.first_shape + shape);
                rtcSetGeometryMask(made.get(), geometry.worlds[group.first_shape + shape]);
                attach(made, groups.back().get(), shape);
            }
            if (groups.size() > 1) commit(groups.back().get());
        }
        for (size_t index = 0; index < geometry.instance_group.size(); ++index) {
            const int group = geometry.instance_group[index];
            attach(make_instance(groups[group].get(), geometry.instance_to_world[index]), world(),
                   world_shape_count + int(index));
            first_shape_of_instance.push_back(geometry.groups[group].first_shape);
        }
        commit(world());
    }

    RTCScene world() const { return groups[0].get(); }

    embree::Shape make_shape(const Geometry& geometry, int index) const {
        if (const int quadric = geometry.shapes[index].quadric; quadric >= 0)
            return make_quadric(geometry.quadrics[quadric]);
        embree::Shape mesh(rtcNewGeometry(device.get(), RTC_GEOMETRY_TYPE_TRIANGLE));
        rtcSetSharedGeometryBuffer(mesh.get(), RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3,
                                   &geometry.vertices[geometry.shapes[index].first_vertex], 0,
                                   sizeof(Vertex), geometry.sizes[index].vertices);
        rtcSetSharedGeometryBuffer(mesh.get(), RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3,
                                   &geometry.faces[geometry.shapes[index].first_face], 0,
                                   sizeof(Face), geometry.sizes[index].faces);
        return mesh;
    }

    embree::Shape make_quadric(const Quadric& quadric) const {
        embree::Shape shape(rtcNewGeometry(device.get(), RTC_GEOMETRY_TYPE_USER));
        rtcSetGeometryUserPrimitiveCount(shape.get(), 1);
        rtcSetGeometryUserData(shape.get(), const_cast<Quadric*>(&quadric));
        rtcSetGeometryBoundsFunction(shape.get(), bound_quadric, nullptr);
        rtcSetGeometryIntersectFunction(shape.get(), intersect_quadric);
        rtcSetGeometryOccludedFunction(shape.get(), occlude_quadric);
        return shape;
    }

    embree::Shape make_instance(RTCScene group, const Transform& to_world) const {
        embree::Shape instance(rtcNewGeometry(device.get(), RTC_GEOMETRY_TYPE_INSTANCE));
        rtcSetGeometryInstancedScene(instance.get(), group);
        rtcSetGeometryTransform(instance.get(), 0, RTC_FORMAT_FLOAT3X4_COLUMN_MAJOR, &to_world);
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

Tracer::Tracer(const Geometry& geometry) : embree_(std::make_unique<Embree>(geometry)) {
    if (FewShapes::suits(geometry)) few_.emplace(geometry);
}
Tracer::Tracer(Tracer&& other) noexcept = default;
Tracer::~Tracer() = default;

Hit Tracer::intersect(const Ray& ray, Mask active, Bundle bundle, Int worlds) const {
    if (few_) return few_->intersect(ray, active & is_traceable(ray), worlds);
    embree::Packet packet{
        packet_of(ray, worlds),
        {.normal = {0, 0, 0}, .uv = {0, 0}, .primitive = 0, .geometry = -1, .instance = -1}};
    embree::intersect(embree_->world(), active & is_traceable(ray), bundle == Bundle::coherent,
                      packet);

    const embree::HitPacket& found = packet.hit;
    Hit hit{found.geometry,
            found.primitive,
            -1,
            {found.uv.x, found.uv.y, found.normal.z},
            packet.ray.far};
    if (const Mask is_instanced = (found.geometry >= 0) & (found.instance >= 0);
        any(is_instanced)) {
        hit.instance = select(is_instanced, found.instance - embree_->world_shape_count, -1);
        hit.shape +=
            where(is_instanced, gather(embree_->first_shape_of_instance, max(hit.instance, 0)));
    }
    return hit;
}

Mask Tracer::is_blocked(const Ray& ray, Mask active, Int worlds) const {
    if (few_) return few_->is_blocked(ray, active & is_traceable(ray), worlds);
    embree::RayPacket packet = packet_of(ray, worlds);
    embree::occlude(embree_->world(), active & is_traceable(ray), packet);
    return packet.far == -infinity;
}

bool Tracer::tells_worlds_apart() const {
    return rtcGetDeviceProperty(embree_->device.get(), RTC_DEVICE_PROPERTY_RAY_MASK_SUPPORTED) != 0;
}

float Tracer::radius() const {
    RTCBounds box;
    rtcGetSceneBounds(embree_->world(), &box);
    const Vec3f diagonal(box.upper_x - box.lower_x, box.upper_y - box.lower_y,
                         box.upper_z - box.lower_z);
    return is_finite(diagonal) ? 0.5F * length(diagonal) : 0;
}

}  // namespace scrim
