#include "integrator/prelit/irradiance_pass.h"

#include <tbb/enumerable_thread_specific.h>
#include <tbb/parallel_for.h>

#include "core/lanes/denormals.h"
#include "integrator/path/wavefront.h"

namespace scrim {
namespace {

/// One path to a pixel. Each leaves a few irradiance samples, so this costs a twentieth of the
/// render or less.
Sensor irradiance_sensor(Sensor sensor) {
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

uint64_t refine_cache(const Shot& shot, PrelitData& shared) {
    const Sensor sensor = irradiance_sensor(shot.sensor);
    const AovLayout layout = AovLayout::beauty_alone(shot);
    const std::vector<Window> tiles = tiles_of(sensor.film.frame, 32);
    std::vector<std::vector<IrradianceSample>> by_tile(tiles.size());
    tbb::enumerable_thread_specific<Wavefront> wavefronts(std::cref(shot), std::cref(sensor),
                                                          std::cref(layout), &shared, nullptr);
    tbb::parallel_for(size_t{0}, tiles.size(), [&](size_t tile) {
        [[maybe_unused]] const FlushDenormals flushing;
        by_tile[tile] = wavefronts.local().survey(tiles[tile]);
    });

    std::vector<IrradianceSample> samples;
    for (const std::vector<IrradianceSample>& some : by_tile)
        samples.insert(samples.end(), some.begin(), some.end());
    shared.irradiance_cache = IrradianceCache(std::move(samples));
    uint64_t rays = 0;
    for (const Wavefront& wavefront : wavefronts) rays += wavefront.rays_traced();
    return rays;
}

}  // namespace

uint64_t fill_irradiance_cache(const Shot& shot, PrelitData& shared) {
    if (!shot.scene.traits().is_proxy) return 0;
    // Each round follows a loss of light for one more bounce, which matters only for a whole light.
    const bool loses_lights =
        std::ranges::count(shot.scene.lights().all(), Role::removed, &Light::role) > 0;
    uint64_t rays = 0;
    shared.fills_cache = true;
    for (int round = 0; round < (loses_lights ? 6 : 1); ++round) rays += refine_cache(shot, shared);
    shared.fills_cache = false;
    return rays;
}

}  // namespace scrim
