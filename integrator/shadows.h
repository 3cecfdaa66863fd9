#pragma once

#include "core/lanes/queue.h"
#include "integrator/film.h"
#include "integrator/path.h"
#include "scene/scene.h"

namespace scrim {

/// Collects shadow rays, and deposits what gets through.
class Shadows {
public:
    /// If `is_volumetric`, media dim the light, and surfaces that do not bend it let their share
    /// pass.
    Shadows(const Scene& scene, bool is_volumetric, int capacity);

    void add(ShadowRay shadow, Mask active);

    /// Empties the queue, and returns the number of rays that it took.
    int trace(FilmTile& film);

private:
    /// Takes a ray to the next surface, and queues what goes on from there.
    void step(ShadowRay shadow, Mask active, FilmTile& film);
    Rgb transparency(const Surface& surface, Int shape, const Vec3& direction, Mask active);

    const Scene& scene_;
    bool has_media_, looks_through_surfaces_;
    LaneQueue<ShadowRay> waiting_, tracing_;
    LobeStack lobes_;
};

}  // namespace scrim
