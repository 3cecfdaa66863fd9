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

/// For each channel, the label whose share the number falls in.
std::array<Int, 3> pick_labels(const LabelShares& shares, Float u, Int fallback) {
    std::array<Int, 3> labels{fallback, fallback, fallback};
    Rgb below(0);
    shares.for_each([&](int label, const Rgb& share) {
        labels = {select((share.r > 0) & (u >= below.r), label, labels[0]),
                  select((share.g > 0) & (u >= below.g), label, labels[1]),
                  select((share.b > 0) & (u >= below.b), label, labels[2])};
        below += share;
    });
    return labels;
}

}  // namespace

AovRouter::AovRouter(const AovLayout& plan, FilmTile& film, int samples_per_pixel)
    : plan_(plan),
      film_(film),
      samples_per_pixel_(samples_per_pixel),
      states_(plan.subsets.size()) {}

void AovRouter::reset(const WorkUnit& unit) {
    const int path_count = unit.path_count();
    for (PathColumn<Triple>& states : states_)
        states.reset(path_count, {LpeAutomaton::start, LpeAutomaton::start, LpeAutomaton::start});
    if (plan_.runs < 0) return;
    run_channels_.reset(path_count, 0);
    for (int first = 0; first < path_count; first += lane_count) {
        Int channel = 0;
        for (int lane = 0; lane < lane_count; ++lane) {
            const int64_t sample = unit.nominal_sample(std::min(first + lane, path_count - 1));
            channel.set(lane, plan_.runs + int(sample * plan_.run_count / samples_per_pixel_ %
                                               plan_.run_count) *
                                               AovLayout::run_width);
        }
        run_channels_.set(lane_index() + first, channel, first_lanes(path_count - first));
    }
}

void AovRouter::count_samples(Int id, Mask active) {
    if (plan_.runs >= 0) film_.add(id, run_channels_[where(active, id)] + 3, Float(1), active);
}

void AovRouter::fork(Int id, Int new_id, Mask active) {
    for (PathColumn<Triple>& states : states_) states.fork(id, new_id, active);
    if (plan_.runs >= 0) run_channels_.fork(id, new_id, active);
}

void AovRouter::add_stream(Int channel, const Rgb& share, bool undoes_mis) {
    streams_.push_back({{channel, channel + 1, channel + 2}, share, undoes_mis});
}

void AovRouter::add_whole_streams(const Path& path, Int light) {
    if (plan_.light_groups >= 0)
        add_stream(plan_.light_groups + gather(plan_.group_of_light, light) * 3);
    if (plan_.runs >= 0) add_stream(run_channels_[path.id]);
}

void AovRouter::add_subset_stream(const AovLayout::Subsets& subsets, const Triple& states, Int end,
                                  const Rgb& share) {
    const auto [r, g, b] = per_state(states, [&](Int state) {
        return subsets.channel + subsets.automaton.outcome(state, end) * 3;
    });
    streams_.push_back({{r, g + 1, b + 2}, share, false});
}

void AovRouter::pour(const Stream& stream, int lane, double* channels, const Rgbf& light) {
    channels[stream.channels[0][lane]] += light.r * stream.share.r[lane];
    channels[stream.channels[1][lane]] += light.g * stream.share.g[lane];
    channels[stream.channels[2][lane]] += light.b * stream.share.b[lane];
}

void AovRouter::collect(const Path& path, Int light, Ending ending, Int account,
                        const Rgb& arriving, Mask active) {
    if (none(active)) return;
    add_whole_streams(path, light);
    Int end = gather(plan_.end_of_light, light);
    static_assert(int(Source::count) == 4 &&
                  int(Source::background) == int(Source::environment) + 1);
    if (ending == Ending::seen)
        end += where((path.scatterings == 0) & ((end & 3) == int(Source::environment)), Int(1));
    for (size_t set = 0; set < states_.size(); ++set) {
        const AovLayout::Subsets& subsets = plan_.subsets[set];
        const auto at_end = [&](Int state) {
            return ending == Ending::seen
                       ? state
                       : subsets.automaton.after(
                             state, PathEvents::scattering(int(LobeLabel::diffuse), false));
        };
        add_subset_stream(subsets, per_state(states_[set][path.id], at_end), end, Rgb(1));
    }

    for (; streams_.size() > bookings_.back(); streams_.pop_back()) {
        for_each_lane(active, [&](int lane) {
            pour(streams_.back(), lane, film_.channels_of(path.id[lane]) + account[lane],
                 lane_of(arriving, lane));
        });
    }
}

Int AovRouter::book(const Path& path, const LobeStack& lobes, Int light, const ShadowRay& shadow,
                    Int account, Mask active) {
    std::optional<LabelShares> exact;
    const auto shares_if = [&](Mask matters) {
        if (!exact && any(active & matters)) exact = lobes.shares_towards(shadow.ray.direction);
        return exact ? &*exact : nullptr;
    };

    add_whole_streams(path, light);
    const Int end = gather(plan_.end_of_light, light);
    for (size_t set = 0; set < states_.size(); ++set) {
        const AovLayout::Subsets& subsets = plan_.subsets[set];
        const Triple states = states_[set][path.id];
        const auto add_for = [&](int label, const Rgb& share) {
            const Int event = PathEvents::scattering(label, false);
            add_subset_stream(
                subsets,
                per_state(states, [&](Int state) { return subsets.automaton.after(state, event); }),
                end, share);
        };
        const LabelShares* shares = lobes.has_one_label()
                                        ? nullptr
                                        : shares_if(tells_lobes_apart(subsets.automaton, states));
        shares != nullptr ? shares->for_each(add_for) : add_for(lobes.first_label(), Rgb(1));
    }

    const Mask is_first_hit = active & (path.scatterings == 0) & (shadow.mis_weight > 0);
    if (const LabelShares* shares = plan_.shadow_groups < 0 ? nullptr : shares_if(is_first_hit)) {
        const Rgb matte =
            where(is_first_hit, shares->of(LobeLabel::diffuse) + shares->of(LobeLabel::subsurface));
        const Int channel =
            plan_.shadow_groups + gather(plan_.group_of_light, light) * AovLayout::shadow_width;
        const Stream unshadowed{
            {channel, channel + 1, channel + 2}, matte / shadow.mis_weight, false};
        for_each_lane(is_first_hit & ((shadow.ray_mask & relit_world) != 0), [&](int lane) {
            pour(unshadowed, lane, film_.channels_of(path.id[lane]) + account[lane],
                 lane_of(shadow.light, lane));
        });
        add_stream(channel + 3, matte, true);
    }
    bookings_.push_back(streams_.size());
    return lane_index() + int(bookings_.size() - 2) * lane_count;
}

void AovRouter::redeem(const ShadowRay& shadow, Int account, const Rgb& arriving, Mask active) {
    for_each_lane(active, [&](int lane) {
        const auto ticket = size_t(shadow.ticket[lane]);
        const Rgbf light = lane_of(arriving, lane);
        double* const channels = film_.channels_of(shadow.id[lane]) + account[lane];
        for (size_t index = bookings_[ticket / lane_count];
             index < bookings_[ticket / lane_count + 1]; ++index) {
            const Stream& stream = streams_[index];
            pour(stream, int(ticket % lane_count), channels,
                 stream.undoes_mis ? light / shadow.mis_weight[lane] : light);
        }
    });
}

void AovRouter::void_tickets() {
    streams_.clear();
    bookings_.resize(1);
}

void AovRouter::follow(const Path& path, const LobeStack& lobes, const BsdfSample& bounce,
                       Mask active) {
    const Mask is_sharp = bounce.pdf == 0;
    std::optional<Triple> picked;
    for (size_t set = 0; set < states_.size(); ++set) {
        const LpeAutomaton& automaton = plan_.subsets[set].automaton;
        const Triple states = states_[set][path.id];
        if (!picked && !lobes.has_one_label() &&
            any(active & ~is_sharp & tells_lobes_apart(automaton, states))) {
            const Triple labels = pick_labels(lobes.shares_towards(bounce.to_light),
                                              path.draw_for_layers().x, bounce.label);
            picked = select(is_sharp, Triple{bounce.label, bounce.label, bounce.label}, labels);
        }
        const auto after = [&](Int state, Int label) {
            return automaton.after(state, PathEvents::scattering(where(active, label), is_sharp));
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
