#include "lights/emitters/point.h"

namespace scrim {

PointLight::PointLight(Parameters& in, bool is_spot)
    : Light(in),
      intensity_(in.color("intensity", Rgbf(1), ColorUse::light,
                          is_spot ? "Power per steradian, on the axis." : "Power per steradian.") *
                 controls().gain),
      position_(is_spot ? Vec3f(0, 0, 0) : in.vector("position", {0, 0, 0}, "Where the light is.")),
      motion_(in.motion("to_world",
                        is_spot ? "Places the light, which shines along +z." : "Moves the light.")),
      to_world_(motion_.middle()),
      to_local_(inverse(to_world_)),
      beam_(in, is_spot ? Beam::Source::spot : Beam::Source::point),
      range_(
          in.optional_number("range", positive,
                             "Fades it out by this distance, as in glTF. By default it has none.")
              .value_or(infinity)) {
    if (is_finite(to_local_)) {
        if (in.has("ies") && !keeps_angles(to_world_, 1e-2F))
            in.warn("to_world", "scales unevenly, which distorts the IES profile");
        return;
    }
    if (!motion_.moves() && !beam_.is_even()) intensity_ = Rgbf(0);  // It points nowhere.
    to_world_ = {.origin = to_world_.origin};
    to_local_ = inverse(to_world_);
}

LightSample PointLight::sample(const Vec3& from, const Vec3& /*u*/, Float time) const {
    const Affine<Float> placement = motion_.at(time);
    const Vec3 position = placement.point(position_);
    LightSample drawn = point_sample(from, position, [&](const Vec3& direction) {
        if (beam_.is_even()) return Rgb(intensity_);
        return beam_(
                   (motion_.moves() ? inverted(placement) : to_local_.lanes()).vector(direction)) *
               intensity_;
    });
    if (range_ < infinity) drawn.weight *= range_window(length(position - from), range_);
    return drawn;
}

LightBounds PointLight::bounds() const {
    const Vec3f centre = motion_.middle().point(position_), facing = beam_.facing();
    if (motion_.moves() || length(facing) == 0) return {centre, motion_.travel_of(position_)};
    return {centre, 0, normalize(to_world_.vector(facing)) * length(facing)};
}

/// Each of its rays is as bright as the point is in that direction, so from afar the two agree.
std::shared_ptr<const AreaLight> PointLight::spread_over(const Quadric& ball, const Transform& rest,
                                                         Motion motion) const {
    const float radius = length(ball.to_world().x);
    LightControls own = controls();
    own.gain = Rgbf(1);
    return std::make_shared<AreaLight>(
        std::make_shared<Emission>(std::move(own), intensity_ / (pi * square(radius)), beam_),
        nullptr, make_quadric_light_shape(ball, false), role(),
        LightBounds{ball.to_world().origin, radius, bounds().facing},
        LightPlacement{.motion = std::move(motion),
                       .to_beam = is_invertible(rest) ? inverse(rest) : Transform{}});
}

}  // namespace scrim
