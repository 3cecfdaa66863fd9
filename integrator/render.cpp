#include "integrator/render.h"

#include <tbb/enumerable_thread_specific.h>
#include <tbb/parallel_for.h>

#include <atomic>
#include <mutex>

#include "core/lanes/denormals.h"
#include "integrator/learning/learner.h"
#include "integrator/noise_meter.h"
#include "integrator/prelit/survey_pass.h"
#include "integrator/preview/preview_pass.h"
#include "integrator/wavefront.h"

namespace scrim {

namespace {

/// Shorter passes let a region stop sooner.
int longest_pass(const SamplerSettings& sampler) { return sampler.noise > 0 ? 32 : 64; }

/// It pays only with enough samples. A prelit render's two worlds must take the same rays, and it
/// has its own survey.
bool should_learn(const Shot& shot) {
    const int samples = shot.sensor.sampler.expected_samples();
    return shot.transport.learns && !shot.scene.is_prelit() && samples >= 16 &&
           shot.sensor.film.crop.pixel_count() * samples >= 1 << 19;
}

class FrameRender {
public:
    FrameRender(const Shot& shot, const RenderObserver& observer)
        : shot_(shot), observer_(observer) {
        const SamplerSettings& sampler = shot.sensor.sampler;
        if (prelit_) counts_.rays = run_survey(shot, *prelit_);
        if (shot.transport.preview) lighting_.emplace(shot);
        if (sampler.noise > 0) noise_.emplace(window(), sampler.noise);
        passes_ = plan_passes(sampler.samples_per_pixel, learner_ ? sampler.expected_samples() : 0,
                              longest_pass(sampler));
    }

    RenderResult render() && {
        std::vector<Window> tiles;
        for (const Pass& pass : passes_) {
            if (pass.samples.first > 0 && observer_.between_passes) observer_.between_passes(film_);
            if (!noise_ || pass.samples.first <= pass.lesson_samples)
                tiles = tiles_of(window(), pass.tile_side());
            render_pass(pass, tiles);
            if (noise_) tiles = noise_->still_noisy(film_, tiles, pass);
            if (tiles.empty() && !pass.is_lesson) break;
        }
        counts_.samples = samples_done_;
        counts_.invalid_samples = invalid_samples_;
        counts_.is_still_noisy = noise_ && !tiles.empty();
        for (const Wavefront& wavefront : wavefronts_) counts_.rays += wavefront.rays_traced();
        for (const PreviewPass& preview : previews_) counts_.rays += preview.rays_traced();
        return {std::move(film_), counts_};
    }

private:
    const Window& window() const { return shot_.sensor.film.crop; }

    static std::shared_ptr<const LayerPlan> plan_of(const Shot& shot) {
        Diagnostics already_reported;
        return std::make_shared<const LayerPlan>(shot, already_reported);
    }

    void render_pass(const Pass& pass, const std::vector<Window>& tiles) {
        Learner* const pupil =
            pass.is_lesson && learner_->is_interested() ? learner_.get() : nullptr;
        if (pupil != nullptr) pupil->start_pass(pass, tiles.size());
        const auto render_tile = [&](size_t index) {
            [[maybe_unused]] const FlushDenormals flushing;
            const Unit unit(tiles[index], pass,
                            learner_ ? learner_->efforts() : std::span<const float>(), window());
            add_to_film(unit, lighting_ ? previews_.local().render(unit)
                                        : wavefronts_.local().render(unit));
            if (pupil != nullptr) pupil->take(index, unit, wavefronts_.local().logbook());
        };
        tbb::parallel_for(size_t{0}, tiles.size(), render_tile, tbb::simple_partitioner());
        if (pupil != nullptr)
            pupil->finish_pass(pass.samples.first + pass.samples.count == pass.lesson_samples);
    }

    void add_to_film(const Unit& unit, const FilmTile& collected) {
        film_.add(collected, unit);
        if (observer_.on_tile) observer_.on_tile(film_, unit.tile());
        invalid_samples_ += collected.invalid_samples();
        samples_done_ += unit.tile().pixel_count() * unit.pass().samples.count;
        if (const std::unique_lock lock(reporting_, std::try_to_lock);
            lock && observer_.on_progress)
            observer_.on_progress(double(samples_done_) / double(window().pixel_count()) /
                                  shot_.sensor.sampler.samples_per_pixel);
    }

    const Shot& shot_;
    const RenderObserver& observer_;
    std::shared_ptr<const LayerPlan> plan_ = plan_of(shot_);
    Film film_{shot_.sensor.film, plan_};
    std::unique_ptr<PrelitSetting> prelit_ =
        shot_.scene.is_prelit() ? std::make_unique<PrelitSetting>(PrelitSetting{Photographs(shot_)})
                                : nullptr;
    std::unique_ptr<Learner> learner_ =
        should_learn(shot_) ? std::make_unique<Learner>(shot_) : nullptr;
    std::optional<NoiseMeter> noise_;
    std::vector<Pass> passes_;
    tbb::enumerable_thread_specific<Wavefront> wavefronts_{
        std::cref(shot_), std::cref(shot_.sensor), std::cref(*plan_), prelit_.get(),
        learner_ ? &learner_->knowledge() : nullptr};
    std::optional<SplitSum> lighting_;
    tbb::enumerable_thread_specific<PreviewPass> previews_{
        [this] { return PreviewPass(shot_, *plan_, lighting_.value()); }};
    RenderCounts counts_;
    std::atomic<uint64_t> samples_done_ = 0, invalid_samples_ = 0;
    std::mutex reporting_;
};

}  // namespace

std::string warnings_about(const RenderCounts& counts, const std::string& scene) {
    std::string lines;
    if (counts.invalid_samples > 0) {
        lines += scene + ": warning: " + std::to_string(counts.invalid_samples) +
                 " samples were not finite and were dropped; does a texture hold a NaN?\n";
    }
    if (counts.is_still_noisy)
        lines += scene + ": warning: the samples ran out before every region reached --noise\n";
    return lines;
}

RenderResult render(const Shot& shot, const RenderObserver& observer) {
    return FrameRender(shot, observer).render();
}

}  // namespace scrim
