#pragma once

#include "lights/light.h"
#include "scene/media/medium.h"

namespace scrim {

/// A medium that glows, where it stands in the scene.
class MediumLight final : public Light {
public:
    MediumLight(const Medium& medium, Role role);

    LightSample sample(const Vec3& from, const Vec3& u, Float time) const override;
    float power() const override { return power_; }
    LightBounds bounds() const override { return bounds_; }
    bool is_volume() const override { return true; }

    /// What stands for the density of that sample, per steradian. The point is given at rest, and
    /// lies `distance` from the lit one.
    Float pdf(const Vec3& at_rest, Float distance, Float time) const;

private:
    Float per_steradian_of(Float pdf_at_rest, Float distance, const Affine<Float>& map) const;

    std::shared_ptr<const MediumEmission> emission_;
    Motion motion_;
    LightBounds bounds_;
    float power_;
};

}  // namespace scrim
