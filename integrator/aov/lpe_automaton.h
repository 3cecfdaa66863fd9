#pragma once

#include "integrator/aov/lpe.h"

namespace scrim {

/// Sorts paths by the first expression that they match, with one look-up for each event.
class LpeAutomaton {
public:
    /// The state of a path that has just left the camera.
    static constexpr int start = 0;

    LpeAutomaton(const std::vector<Lpe>& expressions, const PathEvents& events);

    int state_count() const { return int(is_choosy_.size()); }

    Int after(Int state, Int scattering) const {
        return gather(next_, state * PathEvents::scattering_count + scattering);
    }

    /// The number of the expression, or their count for a path that matches none.
    Int outcome(Int state, Int end) const { return gather(outcomes_, state * end_count_ + end); }

    /// Whether it matters in this state which of a surface's lobes comes next.
    Mask tells_lobes_apart(Int state) const { return gather(is_choosy_, state) != 0; }

    bool can_end_in(int expression) const { return std::ranges::count(outcomes_, expression) > 0; }

private:
    void merge_equal_states();

    int end_count_;
    std::vector<int32_t> next_, outcomes_, is_choosy_;
};

}  // namespace scrim
