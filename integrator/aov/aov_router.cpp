#include "integrator/aov/aov_router.h"

namespace scrim {
namespace {

std::array<Int, 3> per_state(const std::array<Int, 3>& states, auto&& function) {
    const Int red = function(states[0]);
    if (all((states[1] == states[0]) & (states[2] == states[0]))) return {red, red, red};
    return {red, function(states[1]), function(states[2])};
}

Mask tells_lobes_apart(const LpeAutomaton& automaton, const std::array<Int, 3>& states) {
    const auto [r, g, b] = per_state(
        states, [&](Int state) { return where(automaton.tells_lobes_apart(state), Int(1)); });
    return (r | g | b) != 0;
}

/// Splits the light from one direction among the labels, the first time that it matters.
struct FractionsOnDemand {
    const LobeStack& lobes;
    const Vec3& to_light;
    Mask active;
    std::optional<LabelFractions> exact = std::nullopt;

    const LabelFractions* operator()(Mask matters) {
        if (!exact && any(active & matters)) exact = lobes.fractions_towards(to_light);
        return exact ? &*exact : nullptr;
    }
};

}  // namespace

AovRouter::AovRouter(const AovLayout& layout, PathColumns& columns, FilmTile& film)
    : layout_(layout), film_(film) {
    constexpr int start = LpeAutomaton::start;
    while (states_.size() < layout.subsets.size())
        states_.emplace_back(columns, Triple{start, start, start});
    if (layout.runs >= 0) run_channels_.emplace(columns, 0);
}

void AovRouter::reset(const WorkUnit& unit) {
    if (!run_channels_) return;
    const int path_count = unit.path_count();
    for (int first = 0; first < path_count; first += lane_count) {
        Int channel = 0;
        for (int lane = 0; lane < lane_count; ++lane)
            channel.set(lane, layout_.run_channel_of(
                                  unit.nominal_sample(std::min(first + lane, path_count - 1))));
        run_channels_->set_from(first, channel);
    }
}

void AovRouter::count_samples(Int id, Mask active) {
    if (run_channels_) film_.add(id, (*run_channels_)[where(active, id)] + 3, Float(1), active);
}

void AovRouter::add_route(Int channel, const Rgb& fraction, bool undoes_mis) {
    routes_.push_back({{channel, channel + 1, channel + 2}, fraction, undoes_mis});
}

void AovRouter::add_whole_routes(const Path& path, Int light) {
    if (layout_.light_groups >= 0)
        add_route(layout_.light_groups + gather(layout_.group_of_light, light) * 3);
    if (run_channels_) add_route((*run_channels_)[path.id]);
}

void AovRouter::add_subset_route(const AovLayout::Subsets& subsets, const Triple& states, Int end,
                                 const Rgb& fraction) {
    const auto [r, g, b] = per_state(states, [&](Int state) {
        return subsets.channel + subsets.automaton.outcome(state, end) * 3;
    });
    routes_.push_back({{r, g + 1, b + 2}, fraction, false});
}

void AovRouter::accumulate(const Route& route, int lane, double* channels, const Rgbf& light) {
    channels[route.channels[0][lane]] += light.r * route.fraction.r[lane];
    channels[route.channels[1][lane]] += light.g * route.fraction.g[lane];
    channels[route.channels[2][lane]] += light.b * route.fraction.b[lane];
}

void AovRouter::add(const Path& path, Int light, Ending ending, Int accumulator,
                    const Rgb& arriving, Mask active) {
    if (none(active)) return;
    add_whole_routes(path, light);
    Int end = gather(layout_.end_of_light, light);
    static_assert(int(Source::count) == 4 &&
                  int(Source::background) == int(Source::environment) + 1);
    if (ending == Ending::seen)
        end += where((path.scatterings == 0) & ((end & 3) == int(Source::environment)), Int(1));
    for (size_t set = 0; set < states_.size(); ++set) {
        const AovLayout::Subsets& subsets = layout_.subsets[set];
        const auto at_end = [&](Int state) {
            return ending == Ending::seen
                       ? state
                       : subsets.automaton.after(
                             state, PathEvents::scattering(int(LobeLabel::diffuse), false));
        };
        add_subset_route(subsets, per_state(states_[set][path.id], at_end), end, Rgb(1));
    }

    for (; routes_.size() > pending_starts_.back(); routes_.pop_back()) {
        for_each_lane(active, [&](int lane) {
            accumulate(routes_.back(), lane, film_.channels_of(path.id[lane], accumulator[lane]),
                       lane_of(arriving, lane));
        });
    }
}

/// Calls `visit(set, states, fraction)` for each part of the light that the lobes scatter.
void AovRouter::for_each_label(const Path& path, const LobeStack& lobes, auto&& fractions_if,
                               auto&& visit) {
    for (size_t set = 0; set < states_.size(); ++set) {
        const LpeAutomaton& automaton = layout_.subsets[set].automaton;
        const Triple states = states_[set][path.id];
        const auto add_for = [&](int label, const Rgb& fraction) {
            const Int event = PathEvents::scattering(label, false);
            visit(set, per_state(states, [&](Int state) { return automaton.after(state, event); }),
                  fraction);
        };
        const LabelFractions* fractions =
            lobes.has_one_label() ? nullptr : fractions_if(tells_lobes_apart(automaton, states));
        fractions != nullptr ? fractions->for_each(add_for) : add_for(lobes.first_label(), Rgb(1));
    }
}

void AovRouter::defer(const Path& path, const LobeStack& lobes, const LpeSuffixes::End& end,
                      const ShadowRay& shadow, Mask active) {
    add_whole_routes(path, end.light);
    for_each_label(path, lobes, FractionsOnDemand{lobes, shadow.ray.direction, active},
                   [&](size_t set, const Triple& states, const Rgb& fraction) {
                       const auto channel = [&](int color) {
                           return end.table.channel_of(set, states[color], end.suffix[color]) +
                                  color;
                       };
                       routes_.push_back({{channel(0), channel(1), channel(2)}, fraction, false});
                   });
    pending_starts_.push_back(routes_.size());
}

void AovRouter::defer(const Path& path, const LobeStack& lobes, Int light, const ShadowRay& shadow,
                      Int accumulator, Mask active) {
    FractionsOnDemand fractions_if{lobes, shadow.ray.direction, active};
    add_whole_routes(path, light);
    const Int end = gather(layout_.end_of_light, light);
    for_each_label(path, lobes, fractions_if,
                   [&](size_t set, const Triple& states, const Rgb& fraction) {
                       add_subset_route(layout_.subsets[set], states, end, fraction);
                   });

    const Mask is_first_hit = active & (path.scatterings == 0) & (shadow.mis_weight > 0);
    if (const LabelFractions* fractions =
            layout_.shadow_groups < 0 ? nullptr : fractions_if(is_first_hit)) {
        const Rgb diffuse = where(
            is_first_hit, fractions->of(LobeLabel::diffuse) + fractions->of(LobeLabel::subsurface));
        const Int channel =
            layout_.shadow_groups + gather(layout_.group_of_light, light) * AovLayout::shadow_width;
        const Route unshadowed{
            {channel, channel + 1, channel + 2}, diffuse / shadow.mis_weight, false};
        const Mask is_shown = layout_.is_prelit ? (worlds_in(shadow.ray_mask) & relit_world) != 0
                                                : (shadow.ray_mask & is_for_catcher) == 0;
        for_each_lane(is_first_hit & is_shown, [&](int lane) {
            accumulate(unshadowed, lane, film_.channels_of(path.id[lane], accumulator[lane]),
                       lane_of(shadow.light, lane));
        });
        add_route(channel + 3, diffuse, true);
    }
    pending_starts_.push_back(routes_.size());
}

void AovRouter::defer(const Path& path, const Mirror& mirror, Int light) {
    add_whole_routes(path, light);
    const Int event = PathEvents::scattering(int(mirror.label), true);
    for (size_t set = 0; set < states_.size(); ++set) {
        const AovLayout::Subsets& subsets = layout_.subsets[set];
        const auto after = [&](Int state) { return subsets.automaton.after(state, event); };
        add_subset_route(subsets, per_state(states_[set][path.id], after),
                         gather(layout_.end_of_light, light), Rgb(1));
    }
    pending_starts_.push_back(routes_.size());
}

void AovRouter::resolve(const ShadowRay& shadow, Int accumulator, const Rgb& arriving,
                        Mask active) {
    for_each_lane(active, [&](int lane) {
        const auto pending = size_t(shadow.pending[lane]);
        const Rgbf light = lane_of(arriving, lane);
        double* const channels = film_.channels_of(shadow.id[lane], accumulator[lane]);
        for (size_t index = pending_starts_[pending / lane_count];
             index < pending_starts_[pending / lane_count + 1]; ++index) {
            const Route& route = routes_[index];
            accumulate(route, int(pending % lane_count), channels,
                       route.undoes_mis ? light / shadow.mis_weight[lane] : light);
        }
    });
}

void AovRouter::clear_pending() {
    routes_.clear();
    pending_starts_.resize(1);
}

void AovRouter::follow(const Path& path, const LobeStack& lobes, const BsdfSample& bounce,
                       Mask active) {
    const Mask is_delta = bounce.pdf == 0;
    std::optional<Triple> picked;
    for (size_t set = 0; set < states_.size(); ++set) {
        const LpeAutomaton& automaton = layout_.subsets[set].automaton;
        const Triple states = states_[set][path.id];
        if (!picked && !lobes.has_one_label() &&
            any(active & ~is_delta & tells_lobes_apart(automaton, states))) {
            const Triple labels = pick_labels(lobes.fractions_towards(bounce.to_light),
                                              path.draw_for_aovs().x, bounce.label);
            picked = select(is_delta, Triple{bounce.label, bounce.label, bounce.label}, labels);
        }
        const auto after = [&](Int state, Int label) {
            return automaton.after(state, PathEvents::scattering(where(active, label), is_delta));
        };
        const Triple next =
            picked ? Triple{after(states[0], (*picked)[0]), after(states[1], (*picked)[1]),
                            after(states[2], (*picked)[2])}
                   : per_state(states, [&](Int state) { return after(state, bounce.label); });
        states_[set].set(
            path.id, next,
            active & ((next[0] != states[0]) | (next[1] != states[1]) | (next[2] != states[2])));
    }
}

}  // namespace scrim
