#include "core/plugin/parameters.h"
#include "core/sampling/warp.h"
#include "lights/light.h"

namespace scrim {
namespace {

/// In degrees. Single precision cannot tell the directions of a smaller disc apart.
constexpr float narrowest_sun = 0.005F;

class DirectionalLight final : public Light {
public:
    DirectionalLight(LightControls controls, const Rgbf& irradiance, const Vec3f& to_light)
        : Light(std::move(controls)), irradiance_(irradiance), to_light_(to_light) {}

    LightSample sample(const Vec3& from, const Vec3& /*u*/, Float /*time*/) const override {
        return distant_sample(from, to_light_, irradiance_, infinity);
    }

    bool is_delta() const override { return true; }
    float power() const override { return mean(irradiance_); }
    bool is_distant() const override { return true; }

private:
    Rgbf irradiance_;
    Vec3f to_light_;
};

/// An even disc in the sky. It is measured by chords, which keep their digits where cosines do not.
class SunDisc final : public Environment {
public:
    SunDisc(LightControls controls, const Rgbf& irradiance, const Vec3f& to_light, float radius)
        : Environment(std::move(controls)),
          radiance_(irradiance / (pi * square(std::sin(radius)))),
          to_light_(to_light),
          squared_chord_(square(2 * std::sin(0.5F * radius))),
          pdf_(inv_pi / squared_chord_) {}

    LightSample sample(const Vec3& from, const Vec3& u, Float /*time*/) const override {
        const Vec2 on_disc = square_to_disk(u.xy()) * std::sqrt(squared_chord_);
        const Float squared_chord = square(on_disc.x) + square(on_disc.y);
        const Vec2 aside = on_disc * sqrt(1 - 0.25F * squared_chord);
        return distant_sample(
            from, Frame::around(to_light_).to_world({aside.x, aside.y, 1 - 0.5F * squared_chord}),
            radiance_ / pdf_, pdf_);
    }

    LightValue seen_along(const Vec3& direction) const override {
        return where(squared_length(normalize(direction) - to_light_) <= squared_chord_,
                     LightValue{radiance_, pdf_});
    }

    float power() const override { return mean(radiance_) / pdf_; }
    bool fills_background() const override { return false; }

private:
    Rgbf radiance_;
    Vec3f to_light_;
    float squared_chord_, pdf_;
};

ObjectPtr make_directional(Parameters& in) {
    LightControls controls = read_light_controls(in);
    Rgbf irradiance =
        in.color("irradiance", Rgbf(1), ColorUse::light, "Power per unit area, facing the light.") *
        controls.gain;
    const Vec3f travel = in.vector("direction", {0, 0, 1}, "The way that the light travels.");
    Vec3f to_light = -normalize(in.transform("to_world", "Turns the light.").vector(travel));
    const float angle = in.number("angle", 0, {0, 180},
                                  "The width of its disc in degrees, which softens its shadows. "
                                  "The sun's is 0.53.");
    if (length(travel) == 0) in.fail("direction", "must not be zero");
    if (!is_finite(to_light)) {  // At size zero it points nowhere.
        irradiance = Rgbf(0);
        to_light = {0, 0, 1};
    }
    if (angle == 0)
        return std::make_shared<DirectionalLight>(std::move(controls), irradiance, to_light);
    return std::make_shared<SunDisc>(std::move(controls), irradiance, to_light,
                                     0.5F * radians(std::max(angle, narrowest_sun)));
}

}  // namespace

extern const Plugin directional_plugin{"emitter", "directional",
                                       "Light from far away, as the sun's.", make_directional};

}  // namespace scrim
