#include "bsdf/textures/input.h"
#include "lights/light.h"
#include "scene/view/sensor.h"

namespace scrim {
namespace {

/// A pinhole camera in reverse.
class SlideProjector final : public Light {
public:
    explicit SlideProjector(Parameters& in)
        : Light(in),
          slide_(in, "irradiance", Rgbf(1), ColorUse::light,
                 "The radiance of a white screen one unit away."),
          scale_(controls().gain * in.number("scale", 1, not_negative, "A factor on that.")),
          aspect_(slide_.texture() ? slide_.texture()->aspect() : 1) {
        camera_.to_world =
            in.transform("to_world", "Places the light, which shines along +z with +y up.");
        read_field_of_view(in, camera_);
        if (!is_invertible(camera_.to_world)) {  // At size zero it points nowhere.
            scale_ = Rgbf(0);
            camera_.to_world = {.origin = camera_.to_world.origin};
        }
    }

    LightSample sample(const Vec3& from, const Vec3& /*u*/, Float /*time*/) const override {
        return point_sample(from, camera_.to_world.origin, [&](const Vec3& direction) {
            const Camera::Sight sight = camera_.sight_of(from, aspect_);
            const Mask is_lit = sight.is_in_range & (abs(sight.film.x - 0.5F) <= 0.5F) &
                                (abs(sight.film.y - 0.5F) <= 0.5F);
            const Float cosine = dot(direction, Vec3(normalize(camera_.to_world.z)));
            return where(is_lit, slide_({.uv = where(is_lit, sight.film)}) * scale_ *
                                     (pi / (cosine * square(cosine))));
        });
    }

    bool is_delta() const override { return true; }
    float power() const override {
        return 4 * pi * mean(scale_ * slide_.average()) * square(camera_.half_width(aspect_)) /
               aspect_;
    }
    LightBounds bounds() const override { return {camera_.to_world.origin}; }

private:
    ColorInput slide_;
    Rgbf scale_;
    float aspect_;
    Camera camera_;
};

}  // namespace

extern const Plugin slide_projector_plugin{"emitter", "projector", "Throws an image from a point.",
                                           construct<SlideProjector>};

}  // namespace scrim
