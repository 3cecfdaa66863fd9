#include "bsdf/textures/input.h"
#include "lights/light.h"

namespace scrim {
namespace {

class SpotLight final : public Light {
public:
    explicit SpotLight(Parameters& in)
        : Light(in),
          intensity_(
              in.color("intensity", Rgbf(1), ColorUse::light, "Power per steradian, on the axis.")),
          slide_(in, "texture", Rgbf(1), ColorUse::reflectance_or_more,
                 "A slide to project, which spans the cone."),
          motion_(in.motion("to_world", "Places the light, which shines along +z.")),
          to_world_(motion_.middle()),
          to_local_(inverse(to_world_)) {
        const float cutoff = in.number("cutoff_angle", 20, {0, 180},
                                       "Degrees from the axis at which the light ends.");
        const float beam = in.number(
            "beam_width", 0.75F * cutoff, {0, 180},
            "Degrees at which it starts to fade, by default three quarters of the cutoff.");
        if (beam > cutoff) in.fail("beam_width", R"(must not exceed "cutoff_angle")");
        if (!is_finite(to_local_)) {  // At size zero it points nowhere.
            if (!motion_.moves()) intensity_ = Rgbf(0);
            to_world_ = {.origin = to_world_.origin};
            to_local_ = inverse(to_world_);
        }
        cutoff_ = radians(cutoff);
        fade_width_ = std::max(radians(cutoff - beam), 1e-6F);
    }

    LightSample sample(const Vec3& from, const Vec3& /*u*/, Float time) const override {
        const Affine<Float> placement = motion_.at(time);
        return point_sample(from, placement.origin, [&](const Vec3& direction) {
            const Vec3 local =
                (motion_.moves() ? inverted(placement) : to_local_.lanes()).vector(direction);
            const Float angle = atan2(sqrt(square(local.x) + square(local.y)), local.z);
            Surface on_slide{};
            on_slide.uv = Vec2{0.5F, 0.5F} + local.xy() * (0.5F / (local.z * std::tan(cutoff_)));
            return where(angle < cutoff_,
                         slide_(on_slide) * intensity_ * saturate((cutoff_ - angle) / fade_width_));
        });
    }

    bool is_delta() const override { return true; }
    float power() const override {
        return 4 * pi * square(std::sin(0.5F * (cutoff_ - 0.5F * fade_width_))) *
               mean(intensity_ * slide_.average());
    }

    LightBounds bounds() const override {
        if (motion_.moves()) return {to_world_.origin, motion_.travel_of({0, 0, 0})};
        return {to_world_.origin, 0, normalize(to_world_.z) * std::max(std::cos(cutoff_), 0.F)};
    }

private:
    Rgbf intensity_;
    ColorInput slide_;
    Motion motion_;
    Transform to_world_, to_local_;
    float cutoff_ = 0, fade_width_ = 0;
};

}  // namespace

extern const Plugin spot_plugin{"emitter", "spot",
                                "A cone of light from a point, fading linearly with angle.",
                                construct<SpotLight>};

}  // namespace scrim
