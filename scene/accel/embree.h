// Embree's API in terms of lanes. What differs between its versions belongs here.
#pragma once

#if SCRIM_EMBREE == 3
#include <embree3/rtcore.h>
#else
#include <embree4/rtcore.h>
#endif

#include <memory>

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

#if SCRIM_EMBREE == 3
template <class Native>
void call(void (*query)(const int*, RTCScene, RTCIntersectContext*, Native*), RTCScene scene,
          Mask active, bool is_coherent, void* packet) {
    const Int valid = where(active, Int(-1));
    RTCIntersectContext context;
    rtcInitIntersectContext(&context);
    if (is_coherent) context.flags = RTC_INTERSECT_CONTEXT_FLAG_COHERENT;
    query(reinterpret_cast<const int*>(&valid), scene, &context, static_cast<Native*>(packet));
}
#else
template <class Native, class Arguments>
void call(void (*query)(const int*, RTCScene, Native*, Arguments*), RTCScene scene, Mask active,
          bool is_coherent, void* packet) {
    const Int valid = where(active, Int(-1));
    Arguments arguments;
    if constexpr (std::same_as<Arguments, RTCIntersectArguments>)
        rtcInitIntersectArguments(&arguments);
    else
        rtcInitOccludedArguments(&arguments);
    if (is_coherent) arguments.flags = RTC_RAY_QUERY_FLAG_COHERENT;
    query(reinterpret_cast<const int*>(&valid), scene, static_cast<Native*>(packet), &arguments);
}
#endif

inline void intersect(RTCScene scene, Mask active, bool is_coherent, Packet& packet) {
    if constexpr (lane_count == 16) call(rtcIntersect16, scene, active, is_coherent, &packet);
    if constexpr (lane_count == 8) call(rtcIntersect8, scene, active, is_coherent, &packet);
    if constexpr (lane_count == 4) call(rtcIntersect4, scene, active, is_coherent, &packet);
}

/// Sets `far` to minus infinity where something is in the way.
inline void occlude(RTCScene scene, Mask active, RayPacket& packet) {
    constexpr bool is_coherent = false;
    if constexpr (lane_count == 16) call(rtcOccluded16, scene, active, is_coherent, &packet);
    if constexpr (lane_count == 8) call(rtcOccluded8, scene, active, is_coherent, &packet);
    if constexpr (lane_count == 4) call(rtcOccluded4, scene, active, is_coherent, &packet);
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
