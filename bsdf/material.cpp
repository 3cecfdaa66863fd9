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

}  // namespace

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
            .anisotropy = std::max(first.anisotropy, second.anisotropy),
            .ior = glass.ior,
            .outer_ior = glass.outer_ior,
            .radiance_ior = radiance_ior_of(first, second),
            .solid = first.solid ? first.solid : second.solid,
            .mean_emission = mix(first.mean_emission, second.mean_emission, 0.5F),
            .light_group = first.is_emissive() ? first.light_group : second.light_group,
            .overruled_group = overruled_group_of(first, second)};
}

}  // namespace scrim
