#pragma once

#include "integrator/layers/light_sorter.h"
#include "integrator/path_source.h"

namespace scrim {

/// All that the path loop tells the outputs. Light is deposited once, and reaches the beauty and
/// whichever layers there are.
class Recorder {
public:
    Recorder(const Sensor& sensor, const LayerPlan& plan) : sensor_(sensor), plan_(plan) {
        if (plan.sorts_light()) sorter_.emplace(plan, film_, sensor.sampler.samples_per_pixel);
    }
    Recorder(const Recorder&) = delete;
    Recorder& operator=(const Recorder&) = delete;

    FilmTile& film() { return film_; }

    void reset(const Window& tile, SampleRange samples) {
        const int path_count = int(tile.pixel_count()) * samples.count;
        film_.reset(tile, *sensor_.film.filter, path_count, plan_);
        if (sorter_) sorter_->reset(path_count, samples);
    }

    void start(const PathSource::Batch& batch) {
        film_.start_samples(batch.path.id[0], batch.pixel, batch.is_negative, batch.active);
        if (sorter_) sorter_->count_samples(batch.path.id, batch.active);
    }

    void follow(const Path& path, const LobeStack& lobes, const Bounce& bounce, Mask active) {
        if (sorter_) sorter_->follow(path, lobes, bounce, active);
    }

    /// For an emitter that the path ran into.
    void deposit(const Path& path, Int light, const Rgb& arriving, Mask active) {
        active = film_.deposit(path.id, arriving, active);
        if (sorter_) sorter_->collect(path, light, arriving, active);
    }

    /// For a shadow ray, before it is traced.
    void book(ShadowRay& shadow, const Path& path, const LobeStack& lobes, Int light, Mask active) {
        if (sorter_) shadow.ticket = sorter_->book(path, lobes, light, shadow, active);
    }

    void deposit(const ShadowRay& shadow, Mask active) {
        active = film_.deposit(shadow.id, shadow.light, active);
        if (sorter_) sorter_->redeem(shadow, active);
    }

    void finish_shadows() {
        if (sorter_) sorter_->void_tickets();
    }

private:
    const Sensor& sensor_;
    const LayerPlan& plan_;
    FilmTile film_;
    std::optional<LightSorter> sorter_;
};

}  // namespace scrim
