#include "core/plugin/parameters.h"
#include "lights/light.h"

namespace scrim {
namespace {

class PointLight final : public Light {
public:
    explicit PointLight(Parameters& in)
        : Light(in),
          intensity_(in.color("intensity", Rgbf(1), ColorUse::light, "Power per steradian.")),
          position_(in.vector("position", {0, 0, 0}, "Where the light is.")),
          motion_(in.motion("to_world", "Moves the light.")) {}

    LightSample sample(const Vec3& from, const Vec3& /*u*/, Float time) const override {
        return point_sample(from, motion_.at(time).point(position_),
                            [&](const Vec3&) { return Rgb(intensity_); });
    }

    bool is_delta() const override { return true; }
    float power() const override { return 4 * pi * mean(intensity_); }

    LightBounds bounds() const override {
        return {motion_.middle().point(position_), motion_.travel_of(position_)};
    }

private:
    Rgbf intensity_;
    Vec3f position_;
    Motion motion_;
};

}  // namespace

extern const Plugin point_plugin{
    "emitter", "point", "A point that shines evenly in all directions.", construct<PointLight>};

}  // namespace scrim
