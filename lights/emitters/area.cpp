#include "lights/emitters/area.h"

namespace scrim {

Emission::Emission(Parameters& in)
    : radiance(in, "radiance", Rgbf(1), ColorUse::light,
               "The radiance, on the side that the normal points to.") {}

LightSample AreaLight::sample(const Vec3& from, const Vec3& u) const {
    const auto [surface, pdf] = shape_->sample(from, u);
    const Vec3 to_light = normalize(surface.position - from);
    const Mask is_usable = (pdf > 0) & is_finite(pdf);
    return {to_light, surface.lifted_towards(-to_light),
            where(is_usable, emitted(surface, to_light) / pdf), pdf};
}

LightValue AreaLight::seen_along(const Ray& ray, const Surface& hit, Int primitive) const {
    return {emitted(hit, ray.direction), shape_->pdf(ray.origin, hit, primitive)};
}

Rgb AreaLight::emitted(const Surface& surface, const Vec3& to_light) const {
    return where(dot(surface.shading_normal, to_light) < 0, radiance_(surface));
}

extern const Plugin area_plugin{"emitter", "area", "Makes the shape that holds it glow.",
                                construct<Emission>};

}  // namespace scrim
