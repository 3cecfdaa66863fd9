#pragma once

#include "integrator/aov/motion_vectors.h"
#include "integrator/film/film_writer.h"

namespace scrim {

/// Fills the AOVs that describe what the camera sees, and not how it is lit. It traces the
/// camera's rays again, and shares each among the cut-outs that it passes, which adds no noise.
class DataAovPass {
public:
    DataAovPass(const Shot& shot, const AovLayout& layout)
        : shot_(shot), layout_(layout), motion_(shot), values_(layout.data_aovs.size()) {}

    /// For a work unit whose paths are on the film. Returns the number of rays that it took.
    int run(const WorkUnit& unit, FilmWriter& film);

private:
    /// A surface that a ray met.
    struct VisibleSurface {
        const Material& material;
        const SurfacePoint& at;
        const Hit& hit;
        const Path& path;
        Float covered;   // The fraction of the ray that earlier surfaces took,
        Float coverage;  // and that this one takes.
    };

    using Aim = CameraRayGenerator::Aim;

    int trace(const WorkUnit& unit, Aim aim, FilmWriter& film);
    Float add_surfaces(const Path& path, const Interaction& site, Float covered, Aim aim,
                       FilmWriter& film, Mask active);
    void add(const VisibleSurface& seen, Aim aim, FilmWriter& film, Mask active);
    void add_background(const Path& path, FilmWriter& film, Mask active);
    Rgb value_of(SurfaceValue value, const VisibleSurface& seen) const;
    Rgb albedo_of(const VisibleSurface& seen) const;

    const Shot& shot_;
    const AovLayout& layout_;
    MotionVectors motion_;
    LobeStack lobes_;
    std::vector<Rgb> values_;  // By data AOV.
};

}  // namespace scrim
