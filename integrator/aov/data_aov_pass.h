#pragma once

#include "integrator/aov/aov_layout.h"
#include "integrator/path/camera_ray_generator.h"

namespace scrim {

/// Fills the layers that describe what the camera sees, and not how it is lit. It traces the
/// camera's rays again, and shares each among the cut-outs that it passes, which adds no noise.
class DataAovPass {
public:
    DataAovPass(const Shot& shot, const AovLayout& plan) : shot_(shot), plan_(plan) {}

    /// For a unit of work whose paths are on the film. Returns the number of rays that it took.
    int run(const WorkUnit& unit, FilmTile& film);

private:
    /// A surface that a ray met.
    struct Sighting {
        const Material& material;
        const SurfacePoint& at;
        const Hit& hit;
        const Path& path;
        Float covered;   // The share of the ray that earlier surfaces took,
        Float coverage;  // and that this one takes.
    };

    int look_along(Path path, Mask active, auto&& visit);
    Rgb value_of(SurfaceValue value, const Sighting& seen) const;
    Rgb albedo_of(const Sighting& seen) const;
    void record_sample(const Sighting& seen, Mask active, FilmTile& film) const;
    void record_centre(const Sighting& seen, Mask active, FilmTile& film) const;

    const Shot& shot_;
    const AovLayout& plan_;
    LobeStack lobes_;
};

}  // namespace scrim
