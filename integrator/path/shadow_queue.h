#pragma once

#include "integrator/path/medium_stacks.h"
#include "integrator/path/path_hooks.h"
#include "scene/settings/integrator_settings.h"

namespace scrim {

/// Collects shadow rays, and finds what gets through.
class ShadowQueue {
public:
    /// Rays to the lens pass the lights and the backs that are hidden from it.
    enum class Target { scene, lens };

    ShadowQueue(const Scene& scene, const Sensor& sensor, MediumStacks& medium_stacks,
                const PathHooks& hooks, const IntegratorSettings& settings, int capacity,
                Target target = Target::scene);

    bool empty() const { return waiting_.empty() && crossing_.empty(); }

    void add(ShadowRay shadow, Mask active);

    /// Empties the queue, and returns the number of rays that it took.
    int trace(const std::function<void(const ShadowRay&, Mask)>& on_arrival);

private:
    // These return the lanes that arrive, and queue those that need more steps.
    Mask test_whole_way(ShadowRay& shadow, Mask active);
    Mask step(ShadowRay& shadow, Mask active);
    void attenuate(ShadowRay& shadow, const Interaction& site, Mask is_last, Mask active);
    Mask is_hidden(Int shape) const;
    Int worlds_of(const ShadowRay& shadow) const;

    const Scene& scene_;
    const Sensor& sensor_;
    MediumStacks& medium_stacks_;
    const PathHooks& hooks_;
    const IntegratorSettings& settings_;
    bool goes_to_lens_, passes_hidden_lights_;
    int crossed_set_;
    bool looks_through_surfaces_;
    std::vector<int32_t> is_see_through_;  // By material.
    LaneQueue<ShadowRay> waiting_, tracing_;
    LaneQueue<ShadowRay> crossing_;  // Those that go from surface to surface.
    LobeStack lobes_;
};

}  // namespace scrim
