#include "integrator/aov/lpe_suffixes.h"

#include <map>

namespace scrim {
namespace {

constexpr size_t most_suffix_entries = 1 << 22;

}  // namespace

// A suffix is known by its outcome from each state (Brzozowski 1962).
LpeSuffixes::LpeSuffixes(const AovLayout& layout) {
    std::vector<int32_t> steps;  // The automata's transitions, with all their states in one row.
    for (const auto& [automaton, channel] : layout.subsets) {
        first_states_.push_back(state_count_);
        for (int state = 0; state < automaton.state_count(); ++state) {
            for (int event = 0; event < PathEvents::scattering_count; ++event)
                steps.push_back(state_count_ + automaton.after(state, event)[0]);
        }
        state_count_ += automaton.state_count();
    }

    std::map<std::vector<int32_t>, int> numbers;
    const auto number_of = [&](const std::vector<int32_t>& outcomes) {
        const auto [entry, is_new] = numbers.emplace(outcomes, numbers.size());
        if (is_new) channels_.insert(channels_.end(), outcomes.begin(), outcomes.end());
        return entry->second;
    };
    std::vector<int32_t> outcomes;
    of_lights_.reserve(layout.end_of_light.size());
    for (const int end : layout.end_of_light) {
        outcomes.clear();
        for (const auto& [automaton, channel] : layout.subsets) {
            for (int state = 0; state < automaton.state_count(); ++state)
                outcomes.push_back(channel + 3 * automaton.outcome(state, end)[0]);
        }
        of_lights_.push_back(number_of(outcomes));
    }
    for (size_t suffix = 0; suffix < numbers.size(); ++suffix) {
        if (channels_.size() > most_suffix_entries)
            throw InputError({},
                             "the path expressions must remember too much to be read from the "
                             "light's end; use fewer counts or dots, or set the integrator's "
                             R"("caustics" to "off")");
        for (int event = 0; event < PathEvents::scattering_count; ++event) {
            for (int state = 0; state < state_count_; ++state)
                outcomes[state] = channels_[suffix * state_count_ +
                                            steps[state * PathEvents::scattering_count + event]];
            next_.push_back(number_of(outcomes));
        }
    }
}

LpeSuffixes::Triple LpeSuffixes::after(const Triple& suffix, const Triple& labels,
                                       bool is_delta) const {
    if (state_count_ == 0) return suffix;
    const auto next = [&](int channel) {
        const Int label = where(labels[channel] < int(LobeLabel::transparent), labels[channel]);
        return gather(next_, suffix[channel] * PathEvents::scattering_count +
                                 PathEvents::scattering(label, is_delta));
    };
    return {next(0), next(1), next(2)};
}

LpeSuffixes::Triple LpeSuffixes::after_lobes(const Triple& suffix, const LobeStack& lobes,
                                             const Vec3& to_light, Float u) const {
    if (state_count_ == 0) return suffix;
    return after(suffix, pick_labels(lobes.fractions_towards(to_light), u, lobes.first_label()),
                 false);
}

}  // namespace scrim
