#include "bsdf/lobes/disney.h"

namespace scrim {

LobeValue DisneyDiffuseLobe::evaluate(const Vec3& to_light) const {
    const auto [lambert_value, pdf] = lambert.evaluate(to_light);
    const Vec3& to_viewer = lambert.to_viewer;
    const Float cos2_half = saturate(0.5F * (1 + dot(to_viewer, to_light)));
    const Float viewer = schlick_weight(to_viewer.z);
    const Float light = schlick_weight(to_light.z);

    const Float retro = 2 * roughness * cos2_half;
    const Float round = (1 - 0.5F * viewer) * (1 - 0.5F * light) +
                        retro * (viewer + light + viewer * light * (retro - 1));
    const Float edges = mix(Float(1), 0.5F * retro, viewer) * mix(Float(1), 0.5F * retro, light);
    const Float flat =
        1.25F * (edges * (1 / max(to_viewer.z + to_light.z, least_cosine) - 0.5F) + 0.5F);
    return {lambert_value * mix(round, flat, flatness) +
                sheen * (schlick_weight(sqrt(cos2_half)) * pi * pdf),
            pdf};
}

LobeValue ClearCoatLobe::evaluate(const Vec3& to_light) const {
    const Vec3 half = normalize_or(to_viewer + to_light, {0, 0, 1});
    const Float cosine = max(dot(to_viewer, half), least_cosine);
    const Float alpha2 = square(alpha);
    const Float density =
        (alpha2 - 1) /
        (pi * log(alpha2) * (square(half.x) + square(half.y) + alpha2 * square(half.z)));

    const Microfacets masking(Microfacets::Shape::ggx, 0.25F, 0.25F);
    const Float fresnel = 0.04F + 0.96F * schlick_weight(cosine, eta);
    const Float value = 0.25F * fresnel * density * masking.visible_from(to_viewer) *
                        masking.visible_from(to_light) * to_light.z;
    return where(is_above(to_viewer) & is_above(to_light),
                 LobeValue{Rgb(value), density * half.z / (4 * cosine)});
}

LobeSample ClearCoatLobe::sample(const Vec3& u) const {
    const Float alpha2 = square(alpha);
    const Float sin2 = saturate((exp((1 - u.y) * log(alpha2)) - alpha2) / (1 - alpha2));
    const Vec3 to_light = reflect(to_viewer, spherical_direction(sqrt(sin2), sqrt(1 - sin2), u.x));
    return {to_light, is_above(to_viewer) & is_above(to_light)};
}

LobeValue ThinTransmissionLobe::evaluate(const Vec3& to_light) const {
    // Mitsuba tests the microfacet against the direction as it really is, below the sheet.
    const LobeValue value = mirrored.evaluate(to_light);
    const Mask leaves_facet =
        dot(Vec3(-to_light.x, -to_light.y, to_light.z), mirrored.to_viewer + to_light) > 0;
    return {where(leaves_facet, value.bsdf_cos), value.pdf};
}

}  // namespace scrim
