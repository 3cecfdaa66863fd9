#pragma once

#include "core/color/rgb.h"
#include "core/math/vector.h"

namespace scrim {

struct LobeValue {
    Rgb bsdf_cos;  // The BSDF for radiance, times the cosine on the light's side.
    Float pdf;     // Per steradian.
};

struct LobeSample {
    Vec3 to_light;
    Mask is_valid;  // A failed sample carries no light. Drawing again would be biased.
};

/// A lobe is a plain value, built once per hit for one `to_viewer`. It knows no scene or texture.
///
/// Directions are unit vectors that leave the surface, in the shading frame. `sample` only picks a
/// direction, from three uniform numbers of which the first two are stratified together; its value
/// and density come from `evaluate`, so the two cannot drift apart. `evaluate` is finite for any
/// pair of directions, and zero for those that the lobe does not join.
template <class T>
concept Lobe = std::is_trivially_copyable_v<T> && requires(const T lobe, const Vec3 v) {
    { lobe.evaluate(v) } -> std::same_as<LobeValue>;
    { lobe.sample(v) } -> std::same_as<LobeSample>;
};

/// Directions nearer to the horizon than this cosine count as below it, which keeps quotients
/// finite.
inline constexpr float least_cosine = 1e-6F;

inline Mask is_above(const Vec3& direction) { return direction.z > least_cosine; }

}  // namespace scrim
