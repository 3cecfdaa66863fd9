#pragma once

#include "integrator/bidirectional/light_path_plan.h"
#include "integrator/frame/schedule.h"

namespace scrim {

/// What the light paths and the camera paths of one pass must agree on.
class PassSetup {
public:
    /// A pilot's sensor has coarser pixels than the shot's, and its radius grows with them.
    PassSetup(const Shot& shot, const Sensor& sensor, const LightPathPlan& plan,
              const SampleRange& samples);

    /// A path's random numbers, and its time.
    struct Start {
        Sobol random;
        Float time;
    };
    Start start_of(Int number) const;

    /// The camera's sample that a light path stands beside.
    Int sample_of(Int number) const;

    /// Each of the pass's samples has its own photons, which keeps their errors apart. In a small
    /// frame a few share them, and under an open shutter each span of time has its own instead.
    Int group_of(Int sample, Float time) const {
        return has_open_shutter_ ? min(Int(time * group_count_), group_count_ - 1)
                                 : Int((Float(sample - samples.first) + 0.5F) / samples_per_group_);
    }
    float paths_per_group() const { return float(path_count) / float(group_count_); }

    SampleRange samples;
    uint32_t seed;
    int paths_per_sample;
    int path_count;
    TechniqueRates rates;

private:
    bool has_open_shutter_;
    int samples_per_group_ = 1, group_count_ = 1;
};

}  // namespace scrim
