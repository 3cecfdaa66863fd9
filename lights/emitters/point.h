#pragma once

#include "lights/emitters/area.h"

namespace scrim {

/// A `point` or a `spot`.
class PointLight final : public Light {
public:
    PointLight(Parameters& in, bool is_spot);

    LightSample sample(const Vec3& from, const Vec3& u, Float time) const override;
    bool is_delta() const override { return true; }
    float power() const override { return mean(intensity_) * beam_.total(); }
    LightBounds bounds() const override;
    float concentration() const override { return 4 * pi / beam_.solid_angle(); }
    float range() const override { return range_; }

    const Motion& motion() const { return motion_; }
    const Vec3f& position() const { return position_; }  // Before the motion.

    /// The same light from a ball around it, which is placed by `rest` and moves on from there.
    std::shared_ptr<const AreaLight> spread_over(const Quadric& ball, const Transform& rest,
                                                 Motion motion) const;

private:
    Rgbf intensity_;
    Vec3f position_;
    Motion motion_;
    Transform to_world_, to_local_;
    Beam beam_;
    float range_;
};

}  // namespace scrim
