#pragma once

#include "integrator/aov/data_aov_pass.h"
#include "integrator/integrator.h"

namespace scrim {

/// All that one thread needs to render work units.
class TileRenderer {
public:
    TileRenderer(const Shot& shot, const AovLayout& layout, Integrator& integrator)
        : film_(shot.scene, shot.sensor, layout, columns_),
          worker_(integrator.make_worker({columns_, film_})) {
        if (layout.has_data_aovs()) data_aovs_.emplace(shot, layout);
    }

    /// The result is valid until the next call.
    const FilmWriter& render(const WorkUnit& unit) {
        columns_.reset(unit.path_count());
        film_.reset(unit);
        rays_traced_ += worker_->render(unit);
        if (data_aovs_) rays_traced_ += data_aovs_->run(unit, film_);
        return film_;
    }

    uint64_t rays_traced() const { return rays_traced_; }

private:
    PathColumns columns_;
    FilmWriter film_;
    std::unique_ptr<Worker> worker_;
    std::optional<DataAovPass> data_aovs_;
    uint64_t rays_traced_ = 0;
};

}  // namespace scrim
