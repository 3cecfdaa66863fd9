#include "integrator/render.h"

#include <tbb/enumerable_thread_specific.h>
#include <tbb/parallel_for.h>

#include <atomic>
#include <mutex>

#include "core/lanes/denormals.h"
#include "integrator/prelit/survey_pass.h"
#include "integrator/wavefront.h"

namespace scrim {

RenderResult render(const Shot& shot, const RenderObserver& observer) {
    const Window& window = shot.sensor.film.crop;
    const int samples_per_pixel = shot.sensor.sampler.samples_per_pixel;
    const uint64_t total_samples = window.pixel_count() * samples_per_pixel;
    const Schedule schedule(window, samples_per_pixel);

    Diagnostics already_reported;
    const auto plan = std::make_shared<const LayerPlan>(shot, already_reported);
    Film film(shot.sensor.film, plan);
    std::optional<PrelitSetting> prelit;
    const uint64_t survey_rays =
        shot.scene.is_prelit() ? run_survey(shot, prelit.emplace(PrelitSetting{Photographs(shot)}))
                               : 0;
    tbb::enumerable_thread_specific<Wavefront> wavefronts(
        std::cref(shot), std::cref(shot.sensor), std::cref(*plan), prelit ? &*prelit : nullptr);
    std::atomic<uint64_t> samples_done = 0;
    std::atomic<uint64_t> invalid_samples = 0;
    std::mutex reporting;

    const auto render_tile = [&](const Window& tile, SampleRange samples) {
        [[maybe_unused]] const FlushDenormals flushing;
        const FilmTile& collected = wavefronts.local().render(tile, samples);
        film.add(collected);
        invalid_samples += collected.invalid_samples();
        samples_done += tile.pixel_count() * samples.count;
        if (const std::unique_lock lock(reporting, std::try_to_lock);
            lock && observer.on_progress) {
            observer.on_progress(double(samples_done) / double(total_samples));
        }
    };

    for (int pass = 0; pass < schedule.pass_count(); ++pass) {
        if (pass > 0 && observer.between_passes) observer.between_passes(film);
        tbb::parallel_for(
            size_t{0}, schedule.tiles().size(),
            [&](size_t tile) { render_tile(schedule.tiles()[tile], schedule.samples_of(pass)); },
            tbb::simple_partitioner());
    }

    RenderCounts counts{
        .samples = total_samples, .rays = survey_rays, .invalid_samples = invalid_samples};
    for (const Wavefront& wavefront : wavefronts) counts.rays += wavefront.rays_traced();
    return {std::move(film), counts};
}

}  // namespace scrim
