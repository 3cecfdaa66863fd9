#pragma once

#include "integrator/aov/aov_router.h"
#include "integrator/path/camera_ray_generator.h"
#include "integrator/prelit/prelit_state.h"

namespace scrim {

/// All that the path loop tells the outputs. Light is deposited once, and reaches the beauty and
/// whichever layers there are.
class FilmWriter {
public:
    FilmWriter(const Sensor& sensor, const AovLayout& layout);
    FilmWriter(const FilmWriter&) = delete;
    FilmWriter& operator=(const FilmWriter&) = delete;

    FilmTile& film() { return film_; }

    /// Null unless the render is prelit.
    PrelitState* prelit_state() { return prelit_state_ ? &*prelit_state_ : nullptr; }

    void reset(const WorkUnit& unit);

    void start(const CameraRayGenerator::Batch& batch) {
        film_.start_samples(batch.path.id[0], batch.pixel, batch.is_negative, batch.active);
        if (router_) router_->count_samples(batch.path.id, batch.active);
    }

    /// New ids for copies of these paths.
    Int fork(Int id, Mask active);

    void follow(const Path& path, const LobeStack& lobes, const BsdfSample& bounce, Mask active) {
        if (router_) router_->follow(path, lobes, bounce, active);
    }

    /// For an emitter that the path ran into.
    void deposit(const Path& path, Int light, const Rgb& arriving, Mask active);

    /// For light that comes out of a plate or probe, as each world has it.
    void add_photographed(const Path& path, const Rgb& relit, const Rgb& photographed,
                          Ending ending, Mask active);

    /// For a shadow ray, before it is traced. Returns the lanes whose light would count.
    Mask book(ShadowRay& shadow, const Path& path, const LobeStack& lobes, Int light, Mask active);

    void deposit(const ShadowRay& shadow, Mask active);

    void finish_shadows() {
        if (router_) router_->clear_pending();
    }

private:
    /// Calls `sort(accumulator, light, lanes)` for what goes to the layers.
    void post(PrelitState& prelit_state, Int id, const Rgb& relit, const Rgb& photographed,
              Mask active, auto&& sort);
    void post_in(Int ray_mask, Int id, const Rgb& light, Mask active, auto&& sort);

    const Sensor& sensor_;
    const AovLayout& layout_;
    FilmTile film_;
    std::optional<AovRouter> router_;
    std::optional<PrelitState> prelit_state_;
};

}  // namespace scrim
