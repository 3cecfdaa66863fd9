#include "integrator/path/ray_states.h"

namespace scrim {

RayStates::RayStates(const Shot& shot, PathColumns& columns)
    : visibility_(shot.scene.visibility()),
      common_(visibility_.common_sets()),
      has_transparent_glass_(shot.settings.has_transparent_glass),
      hides_emitters_(shot.settings.hides_emitters),
      states_(columns, {common_.camera, 0, 0, -1, 0, int(direct)}) {}

Int RayStates::sets_of(const State& state) const {
    return state.bounce_set | state.shadow_sets | state.retraced_set | common_.hidden_fogs |
           select(state.is(direct), Int(common_.crossed_by_camera), common_.crossed);
}

RayStates::Parts RayStates::part_at(const State& state, Int shape, Int light) const {
    const Int sets = visibility_.sets_of(shape);
    Parts parts{state.within(sets), state.within(sets ^ ~0), light >= 0, false};
    if (any(parts.finds_light))
        parts.finds_light &= (blockers_of(state, max(light, 0)) & sets) == 0;
    parts.finds_light &= ~(state.is(direct) & hides_emitters_);
    parts.is_crossed = (sets_of(parts.passing) & sets) != 0;
    return parts;
}

Float RayStates::gain_of(const State& state, Int light) const {
    const Mask is_open = ~state.is(scattered) |
                         ((visibility_.shadow_set(state.source, light) & state.shadow_sets) != 0);
    return select(state.is(direct), where(visibility_.is_seen_by_camera(light), Float(1)),
                  where(is_open, visibility_.gain(light, state.source, state.label)));
}

/// In a mirror, a shape that casts no shadow must still hide the lights behind it.
RayStates::State RayStates::after(const State& before, Int source, Int label, Mask is_sharp,
                                  bool is_retraced) const {
    const Mask is_clear = (label == int(LobeLabel::transmission)) & ~visibility_.is_catcher(source);
    const Int stage = max(
        before.stage,
        select(is_sharp, select(is_clear, Int(int(through_glass)), int(mirrored)), int(scattered)));
    return {.bounce_set = visibility_.bounce_set(source, label),
            .shadow_sets = where(stage == int(scattered), visibility_.all_shadow_sets(source)),
            .retraced_set = is_retraced ? common_.any_bounce : 0,
            .source = source,
            .label = label,
            .stage = stage};
}

}  // namespace scrim
