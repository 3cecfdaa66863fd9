// Embree's API in terms of lanes. What differs between its versions belongs here.
#pragma once

#if SCRIM_EMBREE == 3
#include <embree3/rtcore.h>
#else
#include <embree4/rtcore.h>
#endif

#include <functional>
#include <memory>

#include "core/math/bounds.h"
#include "scene/geometry/hit.h"

namespace scrim::embree {

// These have the layout of RTCRayN and RTCHitN for N = lane_count.
struct RayPacket {
    Vec3 origin;
    Float near;
    Vec3 direction;
    Float time, far;
    Int mask, id, flags;
};

struct HitPacket {
    Vec3 normal;
    Vec2 uv;
    Int primitive, geometry, instance;
#ifdef RTC_GEOMETRY_INSTANCE_ARRAY
    Int place_in_array = -1;
#endif
};

struct Packet {
    RayPacket ray;
    HitPacket hit;
};

static_assert(sizeof(Packet) / lane_count == sizeof(RTCRayHit16) / 16);

template <auto Release>
struct Releaser {
    void operator()(auto* handle) const { Release(handle); }
};

using Device = std::unique_ptr<RTCDeviceTy, Releaser<rtcReleaseDevice>>;
using Scene = std::unique_ptr<RTCSceneTy, Releaser<rtcReleaseScene>>;
using Shape = std::unique_ptr<RTCGeometryTy, Releaser<rtcReleaseGeometry>>;

inline Bounds bounds_of(RTCScene scene) {
    RTCBounds box;
    rtcGetSceneBounds(scene, &box);
    return {{box.lower_x, box.lower_y, box.lower_z}, {box.upper_x, box.upper_y, box.upper_z}};
}

/// Says whether a hit at some distance counts, for one lane of the query.
using Filter = std::function<bool(const HitPacket& hit, float distance, int lane)>;

/// What goes with a batch of rays.
struct Query {
    bool is_coherent = false;
    const Filter* filter = nullptr;               // Null if every hit counts.
    unsigned instance = RTC_INVALID_GEOMETRY_ID;  // That its hits are to report.
};

/// What Embree hands back to callbacks.
struct Context {
#if SCRIM_EMBREE == 3
    RTCIntersectContext native;
#else
    RTCRayQueryContext native;
#endif
    Query query;

    static const Query& query_of(const auto* call) {
        return reinterpret_cast<const Context*>(call->context)->query;
    }
    static const Filter* filter_of(const auto* call) { return query_of(call).filter; }
};

/// Embree may regroup the rays, so each has its lane as its id.
inline void run_filter(const RTCFilterFunctionNArguments* call) {
    for (unsigned index = 0; index < call->N; ++index) {
        if (call->valid[index] == 0) continue;
        const auto hit = make_record<HitPacket>([&](int word) {
            return std::bit_cast<Float>(
                Int(reinterpret_cast<const int32_t*>(call->hit)[word * call->N + index]));
        });
        if (!(*Context::filter_of(call))(hit, RTCRayN_tfar(call->ray, call->N, index),
                                         int(RTCRayN_id(call->ray, call->N, index))))
            call->valid[index] = 0;
    }
}

#if SCRIM_EMBREE == 3
inline constexpr RTCSceneFlags allows_filters = RTC_SCENE_FLAG_CONTEXT_FILTER_FUNCTION;

template <class Native>
void call(void (*trace)(const int*, RTCScene, RTCIntersectContext*, Native*), RTCScene scene,
          Mask active, const Query& query, void* packet) {
    const Int valid = where(active, Int(-1));
    Context context{.query = query};
    rtcInitIntersectContext(&context.native);
    context.native.instID[0] = query.instance;
    if (query.is_coherent) context.native.flags = RTC_INTERSECT_CONTEXT_FLAG_COHERENT;
    if (query.filter != nullptr) context.native.filter = run_filter;
    trace(reinterpret_cast<const int*>(&valid), scene, &context.native,
          static_cast<Native*>(packet));
}
#else
inline constexpr RTCSceneFlags allows_filters = RTC_SCENE_FLAG_FILTER_FUNCTION_IN_ARGUMENTS;

template <class Native, class Arguments>
void call(void (*trace)(const int*, RTCScene, Native*, Arguments*), RTCScene scene, Mask active,
          const Query& query, void* packet) {
    const Int valid = where(active, Int(-1));
    Context context{.query = query};
    rtcInitRayQueryContext(&context.native);
    context.native.instID[0] = query.instance;
    Arguments arguments;
    if constexpr (std::same_as<Arguments, RTCIntersectArguments>)
        rtcInitIntersectArguments(&arguments);
    else
        rtcInitOccludedArguments(&arguments);
    arguments.context = &context.native;
    if (query.is_coherent) arguments.flags = RTC_RAY_QUERY_FLAG_COHERENT;
    if (query.filter != nullptr) {
        arguments.filter = run_filter;
        arguments.flags = RTC_RAY_QUERY_FLAG_INVOKE_ARGUMENT_FILTER;
    }
    trace(reinterpret_cast<const int*>(&valid), scene, static_cast<Native*>(packet), &arguments);
}
#endif

inline void intersect(RTCScene scene, Mask active, const Query& query, Packet& packet) {
    if constexpr (lane_count == 16) call(rtcIntersect16, scene, active, query, &packet);
    if constexpr (lane_count == 8) call(rtcIntersect8, scene, active, query, &packet);
    if constexpr (lane_count == 4) call(rtcIntersect4, scene, active, query, &packet);
}

/// Sets `far` to minus infinity where something is in the way.
inline void occlude(RTCScene scene, Mask active, const Query& query, RayPacket& packet) {
    if constexpr (lane_count == 16) call(rtcOccluded16, scene, active, query, &packet);
    if constexpr (lane_count == 8) call(rtcOccluded8, scene, active, query, &packet);
    if constexpr (lane_count == 4) call(rtcOccluded4, scene, active, query, &packet);
}

/// Lets a callback treat Embree's `width` rays as a full packet. They are fewer only where Embree
/// was built without this instruction set.
template <Record T>
void with_packet(void* rays, const int* valid, unsigned width, auto&& visit) {
    if (width == lane_count) return visit(*static_cast<T*>(rays), Int::load(valid) != 0);
    std::array<Float, word_count<T>> words{};
    Int flags = 0;
    const size_t bytes = width * sizeof(float);
    __builtin_memcpy(&flags, valid, bytes);
    for (size_t word = 0; word < words.size(); ++word)
        __builtin_memcpy(&words[word], static_cast<char*>(rays) + word * bytes, bytes);
    auto packet = std::bit_cast<T>(words);
    visit(packet, flags != 0);
    words = std::bit_cast<decltype(words)>(packet);
    for (size_t word = 0; word < words.size(); ++word)
        __builtin_memcpy(static_cast<char*>(rays) + word * bytes, &words[word], bytes);
}

}  // namespace scrim::embree
