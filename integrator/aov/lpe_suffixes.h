#pragma once

#include "integrator/aov/aov_layout.h"

namespace scrim {

/// Sorts paths that are read from the light's end. Two suffixes get one number if they lead to the
/// same AOVs after every start, so a light subpath carries one number for each colour channel.
class LpeSuffixes {
public:
    using Triple = std::array<Int, 3>;

    /// Throws InputError.
    explicit LpeSuffixes(const AovLayout& layout);

    /// A subpath that a camera path is to end in.
    struct End {
        const LpeSuffixes& table;
        Triple suffix;
        Int light;
    };

    Triple of_light(Int light) const {
        const Int suffix = of_lights_.empty() ? Int(0) : gather(of_lights_, light);
        return {suffix, suffix, suffix};
    }

    Triple after_delta(const Triple& suffix, Int label) const {
        return after(suffix, {label, label, label}, true);
    }

    /// The lobes are those that the camera's side sees. As for a bounce, each channel picks one.
    Triple after_lobes(const Triple& suffix, const LobeStack& lobes, const Vec3& to_light,
                       Float u) const;

    /// The first channel of the AOV, for a camera subpath in this state of one set's automaton.
    Int channel_of(size_t set, Int state, Int suffix) const {
        return gather(channels_, suffix * state_count_ + first_states_[set] + state);
    }

private:
    Triple after(const Triple& suffix, const Triple& labels, bool is_delta) const;

    int state_count_ = 0;  // Of all sets.
    std::vector<int32_t> first_states_, of_lights_, next_, channels_;
};

}  // namespace scrim
