#pragma once

#include "integrator/path/medium_stacks.h"
#include "integrator/path/path_hooks.h"

namespace scrim {

/// Collects shadow rays, and adds what gets through to the film.
class ShadowQueue {
public:
    ShadowQueue(const Scene& scene, const Sensor& sensor, MediumStacks& medium_stacks,
                const PathHooks& hooks, bool is_volumetric, int capacity);

    bool empty() const { return waiting_.empty(); }
    bool looks_through_surfaces() const { return looks_through_surfaces_; }

    void add(ShadowRay shadow, Mask active);

    /// Empties the queue, and returns the number of rays that it took.
    int trace(FilmWriter& film);

private:
    /// Takes a ray to the next surface, and queues what goes on from there. Returns the lanes that
    /// arrived instead.
    Mask step(ShadowRay& shadow, Mask active);
    void attenuate(ShadowRay& shadow, const Interaction& site, Mask active);

    const Scene& scene_;
    const Sensor& sensor_;
    MediumStacks& medium_stacks_;
    const PathHooks& hooks_;
    bool is_volumetric_, looks_through_surfaces_;
    LaneQueue<ShadowRay> waiting_, tracing_;
    LobeStack lobes_;
};

}  // namespace scrim
