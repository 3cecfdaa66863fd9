#pragma once

#include "core/lanes/queue.h"
#include "integrator/film/film_writer.h"
#include "integrator/guiding/guided_sampling.h"
#include "integrator/path/medium_stacks.h"
#include "scene/scene.h"

namespace scrim {

/// Whether shadow rays go on through a material's transparent lobes.
inline bool lets_shadows_through(const MaterialTraits& traits, bool is_volumetric) {
    using enum MaterialTraits::SeeThrough;
    return traits.see_through >= (is_volumetric ? in_volpath : always);
}

/// Collects shadow rays, and deposits what gets through.
class ShadowQueue {
public:
    ShadowQueue(const Scene& scene, const Sensor& sensor, MediumStacks& media, bool is_volumetric,
                int capacity);

    bool looks_through_surfaces() const { return looks_through_surfaces_; }

    void add(ShadowRay shadow, Mask active);

    /// Empties the queue, and returns the number of rays that it took.
    int trace(FilmWriter& film, GuidedSampling* guide);

private:
    Mask part_ways(ShadowRay shadow, Mask active);

    /// Takes a ray to the next surface, and queues what goes on from there. Returns the lanes that
    /// arrived instead.
    Mask step(ShadowRay& shadow, Mask active);
    void pass_through(ShadowRay& shadow, const Interaction& site, Mask active);

    const Scene& scene_;
    const Sensor& sensor_;
    MediumStacks& medium_stacks_;
    bool is_volumetric_, looks_through_surfaces_, has_removed_shapes_;
    LaneQueue<ShadowRay> waiting_, tracing_;
    LobeStack lobes_;
};

}  // namespace scrim
