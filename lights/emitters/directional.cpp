#include "core/plugin/parameters.h"
#include "lights/light.h"

namespace scrim {
namespace {

class DirectionalLight final : public Light {
public:
    explicit DirectionalLight(Parameters& in)
        : Light(in),
          irradiance_(in.color("irradiance", Rgbf(1), ColorUse::light,
                               "Power per unit area, facing the light.")) {
        const Vec3f travel = in.vector("direction", {0, 0, 1}, "The way that the light travels.");
        to_light_ = -normalize(in.transform("to_world", "Turns the light.").vector(travel));
        if (length(travel) == 0) in.fail("direction", "must not be zero");
        if (!is_finite(to_light_)) {  // At size zero it points nowhere.
            irradiance_ = Rgbf(0);
            to_light_ = {0, 0, 1};
        }
    }

    LightSample sample(const Vec3& from, const Vec3& /*u*/, Float /*time*/) const override {
        return distant_sample(from, to_light_, irradiance_, infinity);
    }

    bool is_delta() const override { return true; }
    float power() const override { return mean(irradiance_); }
    bool is_distant() const override { return true; }

private:
    Rgbf irradiance_;
    Vec3f to_light_{};
};

}  // namespace

extern const Plugin directional_plugin{"emitter", "directional", "Parallel light from far away.",
                                       construct<DirectionalLight>};

}  // namespace scrim
