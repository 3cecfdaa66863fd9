#pragma once

#include "bsdf/material.h"
#include "bsdf/textures/input.h"
#include "core/math/motion.h"
#include "lights/light.h"
#include "lights/shapes/light_shape.h"

namespace scrim {

/// What `<emitter type="area">` says. Each shape that holds it makes a light of its own from it.
struct Emission final : Object {
    explicit Emission(Parameters& in);

    ColorInput radiance;
    LightGroup group;
    std::optional<Role> role;
};

/// What an emissive shape's textures and motion need, beside a way to sample it.
struct LightPlacement {
    Transform to_object;
    std::shared_ptr<const Mesh> mesh;  // These two are null unless a texture reads a primvar.
    std::shared_ptr<const Primvars> primvars;
    Motion motion;  // From where the shape stands.
};

/// A shape that emits, by an emitter or a material or both.
class AreaLight final : public Light {
public:
    /// Without a `shape` it is found only by the rays that run into it.
    AreaLight(std::shared_ptr<const Emission> emission, MaterialPtr material,
              std::shared_ptr<const LightShape> shape, Role role, const LightBounds& extent = {},
              LightPlacement placement = {})
        : Light(emission ? emission->group : material->traits().light_group, role),
          emission_(std::move(emission)),
          material_(std::move(material)),
          shape_(std::move(shape)),
          bounds_(extent),
          placement_(std::move(placement)) {}

    /// For a shape that instances draw, which has no one place.
    std::shared_ptr<const AreaLight> unsampled(Role role) const {
        return std::make_shared<AreaLight>(emission_, material_, nullptr, role);
    }

    bool has_emitter() const { return emission_ != nullptr; }

    LightSample sample(const Vec3& from, const Vec3& u, Float time) const override;
    float power() const override;
    LightBounds bounds() const override;

    /// For a ray that hit the light's shape, on the face numbered `primitive`.
    LightValue seen_along(const Ray& ray, const Surface& hit, Int primitive) const;

private:
    LightSample sample_moving(const Vec3& from, const Vec3& u, Float time) const;
    LightValue seen_moving(const Ray& ray, const Surface& hit, Int primitive) const;

    /// Textures must look the same to a sample as to a ray, so both get the light's own context.
    Rgb emitted_at_rest(const Surface& surface, const Vec3& to_light, Int primitive) const;
    Rgb emitted(const Surface& surface, const Vec3& to_light) const;

    std::shared_ptr<const Emission> emission_;
    MaterialPtr material_;
    std::shared_ptr<const LightShape> shape_;
    LightBounds bounds_;
    LightPlacement placement_;
};

}  // namespace scrim
