#pragma once

#include "integrator/path/path.h"
#include "integrator/path/path_column.h"
#include "scene/shot.h"

namespace scrim {

/// What each path's ray sees, in a scene whose `Visibility` is not plain.
///
/// A bounce looks for two things: a surface to scatter from, and a light. The shapes that stop the
/// first are not those that shadow the second, and MIS needs the second to agree with a shadow ray.
/// So a ray is traced against several sets at once, and parts at a shape that is in only some.
class RayStates {
public:
    /// How the camera sees along a ray.
    enum Stage { direct, through_glass, mirrored, scattered };

    struct State {
        Int bounce_set;    // 0 once it only looks for lights.
        Int shadow_sets;   // Of the lights that it may still find. Only a scattered ray has any.
        Int retraced_set;  // That of the light paths, until it has passed through a shape of it.
        Int source, label;
        Int stage;

        Mask is_alive() const { return (bounce_set | shadow_sets) != 0; }
        Mask is(Stage which) const { return stage == int(which); }

        /// That of the bounce while there is one, and else the first.
        Int leading_set() const {
            return select(bounce_set != 0, bounce_set, shadow_sets & -shadow_sets);
        }

        /// The part of it that is traced against these sets.
        State within(Int sets) const {
            State part = *this;
            part.bounce_set = bounce_set & sets;
            part.shadow_sets = shadow_sets & sets;
            part.retraced_set = where(part.bounce_set != 0, retraced_set & sets);
            return part;
        }
    };

    RayStates(const Shot& shot, PathColumns& columns);

    /// Every lane must hold a path.
    State operator[](Int id) const { return states_[id]; }
    void set(Int id, const State& state, Mask active) { states_.set(id, state, active); }

    /// The sets to trace it against.
    Int sets_of(const State& state) const;

    /// What is left of a ray at a shape, and what goes on through it.
    struct Parts {
        State stopped, passing;
        Mask finds_light;  // The passing part does, on this shape.
        Mask is_crossed;   // The passing part would meet this shape again.
    };
    Parts part_at(const State& state, Int shape, Int light) const;

    /// The factor on a light that the ray runs into.
    Float gain_of(const State& state, Int light) const;

    /// Whether what lies behind the ray's origin is transparent, if the background is.
    Mask sees_background(const State& state) const {
        return state.stage <= int(has_transparent_glass_ ? through_glass : direct);
    }

    /// Whether a bounce shows a clear image. Some materials have no delta lobe even when smooth.
    static Mask is_sharp(Float pdf) { return (pdf == 0) | (pdf > 2000); }

    /// That of a bounce. `is_retraced` if light paths may come the other way.
    State after(const State& before, Int source, Int label, Mask is_sharp, bool is_retraced) const;

    /// The set that blocks a light on its way to a source, for a ray in the given state.
    Int blockers_of(const State& state, Int light) const {
        return select(state.is(scattered), visibility_.shadow_set(state.source, light),
                      state.bounce_set);
    }

private:
    const Visibility& visibility_;
    Visibility::CommonSets common_;
    bool has_transparent_glass_, hides_emitters_;
    PathColumn<State> states_;
};

}  // namespace scrim
