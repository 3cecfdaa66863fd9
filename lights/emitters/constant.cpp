#include "core/plugin/parameters.h"
#include "core/sampling/warp.h"
#include "lights/light.h"

namespace scrim {
namespace {

class ConstantEnvironment final : public Environment {
public:
    explicit ConstantEnvironment(Parameters& in)
        : Environment(in),
          radiance_(
              in.color("radiance", Rgbf(1), ColorUse::light, "The radiance from every direction.") *
              controls().gain) {}

    LightSample sample(const Vec3& from, const Vec3& u, Float /*time*/) const override {
        return distant_sample(from, square_to_sphere(u.xy()), radiance_ / uniform_sphere_pdf,
                              uniform_sphere_pdf);
    }

    LightValue seen_along(const Vec3& /*direction*/) const override {
        return {radiance_, uniform_sphere_pdf};
    }
    float power() const override { return 4 * pi * mean(radiance_); }

private:
    Rgbf radiance_;
};

}  // namespace

extern const Plugin constant_plugin{"emitter", "constant", "An environment of one colour.",
                                    construct<ConstantEnvironment>};

}  // namespace scrim
