#pragma once

#include "integrator/aov/aov_router.h"
#include "integrator/path/camera_ray_generator.h"
#include "integrator/prelit/ledger.h"

namespace scrim {

/// All that the path loop tells the outputs. Light is deposited once, and reaches the beauty and
/// whichever layers there are.
class FilmWriter {
public:
    FilmWriter(const Sensor& sensor, const AovLayout& plan);
    FilmWriter(const FilmWriter&) = delete;
    FilmWriter& operator=(const FilmWriter&) = delete;

    FilmTile& film() { return film_; }

    /// Null unless the render is prelit.
    Ledger* ledger() { return ledger_ ? &*ledger_ : nullptr; }

    void reset(const WorkUnit& unit);

    void start(const CameraRayGenerator::Batch& batch) {
        film_.start_samples(batch.path.id[0], batch.pixel, batch.is_negative, batch.active);
        if (sorter_) sorter_->count_samples(batch.path.id, batch.active);
    }

    /// New ids for copies of these paths.
    Int fork(Int id, Mask active);

    void follow(const Path& path, const LobeStack& lobes, const BsdfSample& bounce, Mask active) {
        if (sorter_) sorter_->follow(path, lobes, bounce, active);
    }

    /// For an emitter that the path ran into.
    void deposit(const Path& path, Int light, const Rgb& arriving, Mask active);

    /// For light that comes out of a plate or probe, as each world has it.
    void deposit_photograph(const Path& path, const Rgb& relit, const Rgb& photographed,
                            Ending ending, Mask active);

    /// For a shadow ray, before it is traced. Returns the lanes whose light would count.
    Mask book(ShadowRay& shadow, const Path& path, const LobeStack& lobes, Int light, Mask active);

    void deposit(const ShadowRay& shadow, Mask active);

    void finish_shadows() {
        if (sorter_) sorter_->void_tickets();
    }

private:
    /// Calls `sort(account, light, lanes)` for what goes to the layers.
    void post(Ledger& ledger, Int id, const Rgb& relit, const Rgb& photographed, Mask active,
              auto&& sort);
    void post_in(Int ray_mask, Int id, const Rgb& light, Mask active, auto&& sort);

    const Sensor& sensor_;
    const AovLayout& plan_;
    FilmTile film_;
    std::optional<AovRouter> sorter_;
    std::optional<Ledger> ledger_;
};

}  // namespace scrim
