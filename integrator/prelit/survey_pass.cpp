#include "integrator/prelit/survey_pass.h"

#include <tbb/enumerable_thread_specific.h>
#include <tbb/parallel_for.h>

#include "core/lanes/denormals.h"
#include "integrator/path/wavefront.h"

namespace scrim {
namespace {

/// One path to a pixel. Each leaves a few gauges, so this costs a twentieth of the render or less.
Sensor surveying(Sensor sensor) {
    const Window& frame = sensor.film.frame;
    const double paths = std::clamp(
        double(frame.pixel_count()) * sensor.sampler.expected_samples() / 256, 0x1p14, 0x1p18);
    const double scale = std::sqrt(paths / double(frame.pixel_count()));
    sensor.film.frame = {0, 0, int(std::ceil(frame.width * scale)),
                         int(std::ceil(frame.height * scale))};
    sensor.film.filter = make_gaussian_filter(0.5F);
    sensor.sampler.seed ^= 0x5eed;
    return sensor;
}

uint64_t improve_survey(const Shot& shot, PrelitSetting& setting) {
    const Sensor sensor = surveying(shot.sensor);
    const AovLayout plan = AovLayout::beauty_alone(shot);
    const std::vector<Window> tiles = tiles_of(sensor.film.frame, 32);
    std::vector<std::vector<Gauge>> by_tile(tiles.size());
    tbb::enumerable_thread_specific<Wavefront> wavefronts(std::cref(shot), std::cref(sensor),
                                                          std::cref(plan), &setting, nullptr);
    tbb::parallel_for(size_t{0}, tiles.size(), [&](size_t tile) {
        [[maybe_unused]] const FlushDenormals flushing;
        by_tile[tile] = wavefronts.local().survey(tiles[tile]);
    });

    std::vector<Gauge> gauges;
    for (const std::vector<Gauge>& some : by_tile)
        gauges.insert(gauges.end(), some.begin(), some.end());
    setting.survey = LightSurvey(std::move(gauges));
    uint64_t rays = 0;
    for (const Wavefront& wavefront : wavefronts) rays += wavefront.rays_traced();
    return rays;
}

}  // namespace

uint64_t run_survey(const Shot& shot, PrelitSetting& setting) {
    if (!shot.scene.traits().is_proxy) return 0;
    // Each round follows a loss of light for one more bounce, which matters only for a whole lamp.
    const bool loses_lamps =
        std::ranges::count(shot.scene.lights().all(), Role::removed, &Light::role) > 0;
    uint64_t rays = 0;
    setting.is_surveying = true;
    for (int round = 0; round < (loses_lamps ? 6 : 1); ++round)
        rays += improve_survey(shot, setting);
    setting.is_surveying = false;
    return rays;
}

}  // namespace scrim
