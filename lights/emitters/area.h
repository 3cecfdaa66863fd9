#pragma once

#include "bsdf/input.h"
#include "lights/light.h"
#include "lights/shapes/light_shape.h"

namespace scrim {

/// What `<emitter type="area">` says. Each shape that holds it makes a light of its own from it.
struct Emission final : Object {
    explicit Emission(Parameters& in);

    ColorInput radiance;
};

class AreaLight final : public Light {
public:
    AreaLight(const Emission& emission, std::unique_ptr<const LightShape> shape)
        : radiance_(emission.radiance), shape_(std::move(shape)) {}

    LightSample sample(const Vec3& from, const Vec3& u) const override;
    float power() const override { return pi * shape_->area() * mean(radiance_.average()); }

    /// For a ray that hit the light's shape, on the face numbered `primitive`.
    LightValue seen_along(const Ray& ray, const Surface& hit, Int primitive) const;

private:
    Rgb emitted(const Surface& surface, const Vec3& to_light) const;

    ColorInput radiance_;
    std::unique_ptr<const LightShape> shape_;
};

}  // namespace scrim
