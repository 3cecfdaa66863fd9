#include "bsdf/lobes/rough_glass.h"

#include "bsdf/lobes/fresnel.h"

namespace scrim {

LobeValue RoughGlassLobe::evaluate(const Vec3& to_light) const {
    const Mask is_reflected = to_light.z > 0;
    const Vec3 between =
        normalize_or(to_viewer + to_light * select(is_reflected, 1, eta), {0, 0, 1});
    const Vec3 half = between * sign(between.z);
    const Float cos_viewer = dot(to_viewer, half);
    const Float cos_light = dot(to_light, half);
    const Float reflectance = refraction_at(saturate(cos_viewer), eta).weakened(strength);

    const Float hidden_from_viewer = microfacets.hidden_ratio(to_viewer);
    const Float normal_pdf =
        microfacets.density(half) * cos_viewer / ((1 + hidden_from_viewer) * to_viewer.z);
    const Float pdf =
        normal_pdf * select(is_reflected, reflectance / (4 * cos_viewer),
                            (1 - reflectance) * -cos_light / square(cos_viewer / eta + cos_light));

    // Radiance that comes out of a denser medium spreads over a wider cone.
    const Rgb tint = select(is_reflected, reflection_tint, transmission_tint / square(eta));
    const Mask is_joined = is_above(to_viewer) & (abs(to_light.z) > least_cosine) &
                           (cos_viewer > 0) & (cos_light * to_light.z > 0) & is_finite(pdf);
    return where(
        is_joined,
        LobeValue{tint * (pdf * microfacets.also_visible_from(to_light, hidden_from_viewer)), pdf});
}

LobeSample RoughGlassLobe::sample(const Vec3& u) const {
    const Vec3 normal = microfacets.sample_visible_normal(to_viewer, u.xy());
    const Refraction refraction = refraction_at(saturate(dot(to_viewer, normal)), eta);
    const Mask is_reflected = u.z < refraction.weakened(strength);
    const Vec3 to_light = select(is_reflected, reflect(to_viewer, normal),
                                 refract(to_viewer, normal, eta, refraction.cosine));
    return {to_light, is_above(to_viewer) & (dot(to_viewer, normal) > 0) &
                          is_above(select(is_reflected, to_light, -to_light))};
}

}  // namespace scrim
