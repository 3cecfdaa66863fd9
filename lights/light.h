#pragma once

#include "core/color/rgb.h"
#include "core/geometry/surface.h"
#include "core/plugin/plugin.h"
#include "lights/light_controls.h"
#include "lights/sampling/light_bounds.h"

namespace scrim {

/// Light arriving at a point from one direction, if nothing is in the way.
struct LightSample {
    Vec3 to_light;
    Vec3 target;  // Where the shadow ray ends: just clear of the light.
    Rgb weight;   // Radiance over the density of the sample. Black where there is none.
    Float pdf;    // Per steradian. Infinite for a light that no ray can hit.
};

/// Light that a ray ran into, and the density with which sampling the light picks that ray.
struct LightValue {
    Rgb radiance;
    Float pdf;
};

/// glTF's factor on a light that has a range.
inline Float range_window(Float distance, Float range) {
    return saturate(1 - square(square(distance / range)));
}

class Light : public Object {
public:
    explicit Light(LightControls controls) : controls_(std::move(controls)) {}
    explicit Light(Parameters& in) : controls_(read_light_controls(in)) {}

    const LightControls& controls() const { return controls_; }
    const LightGroup& group() const { return controls_.group; }
    Role role() const { return controls_.role.value_or(Role::real); }

    /// Takes three uniform numbers, of which the first two are stratified together.
    virtual LightSample sample(const Vec3& from, const Vec3& u, Float time) const = 0;

    /// The power given off. For a distant light, that through a disk of unit area which faces it.
    virtual float power() const = 0;

    /// The same with its factors, which is what it is worth sampling by.
    float weighted_power() const { return power() * controls_.greatest_factor(); }

    /// How many times less than the whole sphere it shines into, if it is a beam.
    virtual float concentration() const { return 1; }

    virtual bool is_distant() const { return false; }

    /// No ray can hit it.
    virtual bool is_delta() const { return false; }
    virtual LightBounds bounds() const { return {}; }

    /// The distance at which `sample` has faded it out, by `range_window`.
    virtual float range() const { return infinity; }

    /// From outside, `sample` finds only the near side of a sphere.
    virtual bool is_sphere() const { return false; }

    /// Whether it is a medium, from which no light path starts.
    virtual bool is_volume() const { return false; }

private:
    LightControls controls_;
};

class LatLongMap;

/// The light that rays meet when they leave the scene.
class Environment : public Light {
public:
    using Light::Light;

    virtual LightValue seen_along(const Vec3& direction) const = 0;
    bool is_distant() const final { return true; }

    /// A sun does not, so the picture stays transparent around it.
    virtual bool fills_background() const { return true; }

    /// Null unless it is an image.
    virtual std::shared_ptr<const LatLongMap> lat_long_map() const { return nullptr; }
};

using LightPtr = std::shared_ptr<const Light>;

/// A sample of a light beyond all geometry.
inline LightSample distant_sample(const Vec3& from, const Vec3& to_light, const Rgb& weight,
                                  Float pdf) {
    constexpr float beyond_everything = 1e17F;
    return {to_light, from + to_light * beyond_everything, weight, pdf};
}

/// A sample of a light at one point, which sends `intensity(direction)` each way.
LightSample point_sample(const Vec3& from, const Vec3& position, auto&& intensity) {
    const Float squared_distance = squared_length(position - from);
    const Vec3 to_light = (position - from) / sqrt(squared_distance);
    return {to_light, position,
            where(squared_distance > 0, intensity(-to_light) / squared_distance), infinity};
}

PluginList emitter_plugins();

}  // namespace scrim
