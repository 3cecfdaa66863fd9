#include "lights/emitters/area.h"

namespace scrim {

Emission::Emission(Parameters& in)
    : radiance(in, "radiance", Rgbf(1), ColorUse::light,
               "The radiance, on the side that the normal points to."),
      group(read_light_group(in)),
      role(read_role(in, "its shape's")) {}

LightSample AreaLight::sample(const Vec3& from, const Vec3& u) const {
    if (!shape_) return {.to_light = {0, 0, 1}, .target = from, .weight = Rgb(0), .pdf = 1};
    const auto [surface, pdf] = shape_->sample(from, u);
    const Vec3 to_light = normalize(surface.position - from);
    const Mask is_usable = (pdf > 0) & is_finite(pdf);
    return {to_light, surface.lifted_towards(-to_light),
            where(is_usable, emitted(surface, to_light) / pdf), pdf};
}

LightValue AreaLight::seen_along(const Ray& ray, const Surface& hit, Int primitive) const {
    return {emitted(hit, ray.direction), shape_ ? shape_->pdf(ray.origin, hit, primitive) : 0};
}

Rgb AreaLight::emitted(const Surface& surface, const Vec3& to_light) const {
    Rgb radiance(0);
    if (emission_)
        radiance = where(dot(surface.shading_normal, to_light) < 0, emission_->radiance(surface));
    if (material_)
        radiance +=
            material_->look_up(Quantity::emission, SurfacePoint::seen_from(-to_light, surface));
    return radiance;
}

float AreaLight::power() const {
    if (!shape_) return 0;
    const float from_emitter = emission_ ? mean(emission_->radiance.average()) : 0;
    const float from_material = material_ ? mean(material_->traits().mean_emission) : 0;
    return pi * shape_->area() * (from_emitter + from_material);
}

extern const Plugin area_plugin{"emitter", "area", "Makes the shape that holds it glow.",
                                construct<Emission>};

}  // namespace scrim
