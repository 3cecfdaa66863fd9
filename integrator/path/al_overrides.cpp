#include "integrator/path/al_overrides.h"

#include "integrator/path/path_rules.h"

namespace scrim {
namespace {

enum History {
    after_diffuse = 1,
    refracted = 2,
    after_shadow_ray = 4,
    from_hair = 8,
    from_hair_twice = 16
};

Mask has(Int history, History event) { return (history & int(event)) != 0; }

}  // namespace

void AlOverrides::before_shading(const Path& path, const MaterialTraits& traits,
                                 ShadingContext& shading, Mask active) {
    if (!traits.overrides_paths && !traits.is_hair) return;
    State state = states_[path.id];
    if (traits.is_hair) {
        state.indirect = Rgb(1);  // To hair, light from other hair is not indirect.
        states_.set(path.id, state, active & has(state.history, from_hair));
    }
    if (!traits.overrides_paths) return;
    shading.glossy_alpha = state.glossy_alpha;
    shading.is_after_diffuse = has(state.history, after_diffuse);
    shading.has_refracted = has(state.history, refracted);
    shading.is_from_hair = has(state.history, from_hair);
    shading.is_from_hair_twice = has(state.history, from_hair_twice);
    shading.has_transparent_shadows = has(state.history, after_shadow_ray);
}

Rgb AlOverrides::emitted(const Path& path, const Rgb& light) const {
    const State state = states_[path.id];
    return dimmed_to(state.direct_limit, light * state.direct);
}

Rgb AlOverrides::scattered(const Path& path, const Rgb& light) const {
    const State state = states_[path.id];
    return dimmed_to(state.indirect_limit, light * state.indirect);
}

Rgb AlOverrides::sampled(const ScatteringVertex& vertex, const Vec3& to_light,
                         const Rgb& light) const {
    return scattered(vertex.path, light * vertex.lobes.overrides_towards(to_light).direct);
}

Rgb AlOverrides::follow(const ScatteringVertex& vertex, const BsdfSample& bounce, Mask active) {
    const auto& [path, site, lobes, traits, is_sheet] = vertex;
    const State before = states_[path.id];
    const LobeStack::MixedOverrides bias = lobes.overrides_of(bounce);
    const Mask is_diffuse = bounce.is(LobeLabel::diffuse) | bounce.is(LobeLabel::backlight) |
                            bounce.is(LobeLabel::subsurface) | bounce.is(LobeLabel::volume);
    const Mask refracts = bounce.is(LobeLabel::transmission);
    // From here on, paths must cross glass as shadow rays do, or some light would count twice.
    const Mask is_lit = (bounce.pdf > 0) & !traits.replaces_caustics;
    const Float alpha = lobes.alpha_of(bounce);

    // A clamp is on the light that leaves the hit, so on the film it is scaled by the way there.
    const Float limit = bias.clamp * max_channel(path.throughput * before.indirect);
    const State turned{
        .direct = bias.direct,
        .indirect = bias.indirect,
        .direct_limit = before.indirect_limit,
        .indirect_limit = min(limit, before.indirect_limit),
        .glossy_alpha = select(alpha > 0, alpha, before.glossy_alpha),
        .history =
            (before.history & (after_diffuse | refracted | after_shadow_ray)) |
            where(is_diffuse, Int(int(after_diffuse))) | where(refracts, Int(int(refracted))) |
            where(is_lit, Int(int(after_shadow_ray))) | where(traits.is_hair, Int(int(from_hair))) |
            where(has(before.history, from_hair) & traits.is_hair, Int(int(from_hair_twice)))};
    State passed = before;
    passed.direct *= bias.direct;

    const Mask is_straight = bounce.is(LobeLabel::transparent);
    const State after = select(is_straight, passed, turned);
    states_.set(path.id, after, active);
    return where(~is_black(after.direct + after.indirect) | traits.is_hair,
                 select(is_straight, Rgb(1), before.indirect));
}

}  // namespace scrim
