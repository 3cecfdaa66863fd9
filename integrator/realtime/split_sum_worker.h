#pragma once

#include "integrator/aov/data_aov_pass.h"
#include "integrator/film/film_writer.h"
#include "integrator/realtime/split_sum.h"

namespace scrim {

/// What a thread renders with under `split_sum`, in place of a `Wavefront`.
class SplitSumWorker {
public:
    SplitSumWorker(const Shot& shot, const AovLayout& layout, const SplitSum& lighting);

    /// The result is valid until the next call.
    const FilmTile& render(const WorkUnit& unit);

    uint64_t rays_traced() const { return rays_traced_; }

private:
    void follow(Path path, Mask active);

    /// Returns what the surface lets straight through.
    Rgb shade(const Material& material, const Path& path, const Surface& surface, Mask active);
    void deposit_sky_light(const Path& path, const Rgb& light, Mask active);

    const Shot& shot_;
    const AovLayout& layout_;
    const SplitSum& lighting_;
    FilmWriter film_;
    std::optional<DataAovPass> surface_pass_;
    LobeStack lobes_;
    uint64_t rays_traced_ = 0;
};

}  // namespace scrim
