#include "bsdf/material.h"

namespace scrim {

namespace {

float radiance_ior_of(const MaterialTraits& first, const MaterialTraits& second) {
    if (!first.transmits) return second.radiance_ior;
    return !second.transmits || second.radiance_ior == first.radiance_ior ? first.radiance_ior : 1;
}

std::optional<LightGroup> overruled_group_of(const MaterialTraits& first,
                                             const MaterialTraits& second) {
    if (first.is_emissive() && second.is_emissive() &&
        first.light_group.name != second.light_group.name)
        return second.light_group;
    return first.overruled_group ? first.overruled_group : second.overruled_group;
}

bool differ_in_ray_controls(const MaterialTraits& first, const MaterialTraits& second) {
    if (first.ray_controls && second.ray_controls)
        return *first.ray_controls != *second.ray_controls;
    return first.ray_controls != second.ray_controls;
}

}  // namespace

Rgb Material::look_up(Quantity which, const SurfacePoint& at) const {
    if (which != Quantity::diffuse_color) return Rgb(0);
    LobeStack lobes;
    add_lobes(at, lobes);
    const Vec3 above = at.facing_viewer().frame.normal;
    return lobes.evaluate(above).bsdf_cos * lobes.fractions_towards(above).of(LobeLabel::diffuse) *
           pi;
}

MaterialTraits either_of(const MaterialTraits& first, const MaterialTraits& second) {
    const MaterialTraits& glass =
        first.refracts() && (first.solid || !second.solid) ? first : second;
    return {.transmits = first.transmits || second.transmits,
            .see_through = std::max(first.see_through, second.see_through),
            .has_subsurface = first.has_subsurface || second.has_subsurface,
            .is_hair = first.is_hair || second.is_hair,
            .is_proxy = first.is_proxy || second.is_proxy,
            .picks_at_random = first.picks_at_random || second.picks_at_random,
            .overrides_paths = first.overrides_paths || second.overrides_paths,
            .replaces_caustics = first.replaces_caustics || second.replaces_caustics,
            .disperses = first.disperses || second.disperses,
            .is_native = first.is_native || second.is_native,
            .anisotropy = std::max(first.anisotropy, second.anisotropy),
            .ior = glass.ior,
            .outer_ior = glass.outer_ior,
            .radiance_ior = radiance_ior_of(first, second),
            .solid = first.solid ? first.solid : second.solid,
            .mean_emission = mix(first.mean_emission, second.mean_emission, 0.5F),
            .light_group = first.is_emissive() ? first.light_group : second.light_group,
            .overruled_group = overruled_group_of(first, second),
            .ray_controls = first.ray_controls ? first.ray_controls : second.ray_controls,
            .mixes_ray_controls = first.mixes_ray_controls || second.mixes_ray_controls ||
                                  differ_in_ray_controls(first, second)};
}

}  // namespace scrim
