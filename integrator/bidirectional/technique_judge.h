#pragma once

#include "integrator/bidirectional/light_pilot.h"

namespace scrim {

/// Each path that a pilot finds tells what any mixture of techniques would add to the second moment
/// there (Grittmann et al. 2022, "Efficiency-aware multiple importance sampling").
class TechniqueJudge {
public:
    TechniqueJudge(const Shot& shot, LightPilot pilot, float photons_per_path);

    /// As if the paths had been emitted by this sampler.
    void suppose(const EmissionSampler& emission);

    /// By the balance heuristic, which lets a ray gain density even while it has little weight.
    LaneQueue<EmissionMoment> moments(const TechniqueChoice& choice) const;

    /// Of those with light paths.
    TechniqueChoice best(bool must_merge) const;

    /// As a `TechniqueChoice` has it.
    float kernel_area(const TechniqueChoice& choice) const;

    /// Over the path tracer alone.
    double gain_of(const TechniqueChoice& choice) const { return cost_of({}) / cost_of(choice); }

private:
    Densities scaled_for(const TechniqueChoice& choice, const Densities& densities) const;
    double choose_rate(TechniqueChoice& choice) const;
    double cost_of(const TechniqueChoice& choice) const;
    double time_of(const TechniqueChoice& choice) const;

    const Shot& shot_;
    LightPilot pilot_;
    float brightest_;          // The most that a sample counts, relative to its pixel.
    float most_merged_paths_;  // For each camera sample. The photons of more would not fit.
};

}  // namespace scrim
