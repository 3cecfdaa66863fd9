#pragma once

#include "integrator/aov/aov_layout.h"
#include "integrator/path/camera_ray_generator.h"

namespace scrim {

/// Fills the AOVs that describe what the camera sees, and not how it is lit. It traces the
/// camera's rays again, and shares each among the cut-outs that it passes, which adds no noise.
class DataAovPass {
public:
    DataAovPass(const Shot& shot, const AovLayout& layout) : shot_(shot), layout_(layout) {}

    /// For a work unit whose paths are on the film. Returns the number of rays that it took.
    int run(const WorkUnit& unit, FilmTile& film);

private:
    /// A surface that a ray met.
    struct SurfaceSample {
        const Material& material;
        const SurfacePoint& at;
        const Hit& hit;
        const Path& path;
        Float covered;   // The fraction of the ray that earlier surfaces took,
        Float coverage;  // and that this one takes.
    };

    int look_along(Path path, Mask active, auto&& visit);
    Rgb value_of(SurfaceValue value, const SurfaceSample& seen) const;
    Rgb albedo_of(const SurfaceSample& seen) const;
    void record_sample(const SurfaceSample& seen, Mask active, FilmTile& film) const;
    void record_centre(const SurfaceSample& seen, Mask active, FilmTile& film) const;

    const Shot& shot_;
    const AovLayout& layout_;
    LobeStack lobes_;
};

}  // namespace scrim
