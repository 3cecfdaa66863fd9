#include "core/plugin/parameters.h"
#include "lights/light.h"

namespace scrim {
namespace {

class PointLight final : public Light {
public:
    explicit PointLight(Parameters& in)
        : Light(in),
          intensity_(in.color("intensity", Rgbf(1), ColorUse::light, "Power per steradian.")),
          position_(in.vector("position", {0, 0, 0}, "Where the light is.")) {
        position_ = in.transform("to_world", "Moves the light.").point(position_);
    }

    LightSample sample(const Vec3& from, const Vec3& /*u*/) const override {
        return point_sample(from, position_, [&](const Vec3&) { return Rgb(intensity_); });
    }

    float power() const override { return 4 * pi * mean(intensity_); }

    LightExtent extent() const override { return {position_}; }

private:
    Rgbf intensity_;
    Vec3f position_;
};

}  // namespace

extern const Plugin point_plugin{
    "emitter", "point", "A point that shines evenly in all directions.", construct<PointLight>};

}  // namespace scrim
