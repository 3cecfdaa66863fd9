#include "integrator/prelit/irradiance_pass.h"

#include <tbb/enumerable_thread_specific.h>
#include <tbb/parallel_for.h>

#include "core/lanes/denormals.h"
#include "integrator/prelit/prelit_worker.h"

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

/// One thread's paths. Their light is read back from the tile, and reaches no film.
class IrradianceSampler {
public:
    IrradianceSampler(const Shot& shot, const Sensor& sensor, const AovLayout& layout,
                      const PrelitData& shared)
        : film_(shot.scene, sensor, layout, columns_),
          worker_(shot, sensor, shared, {columns_, film_}) {}

    std::vector<IrradianceSample> sample(const Window& tile) {
        [[maybe_unused]] const FlushDenormals flushing;
        const WorkUnit unit(tile, {{0, 1}});
        columns_.reset(unit.path_count());
        film_.reset(unit);
        rays_ += worker_.render(unit);
        return worker_.handler().irradiance_samples();
    }

    uint64_t rays_traced() const { return rays_; }

private:
    PathColumns columns_;
    FilmWriter film_;
    PrelitWorker worker_;
    uint64_t rays_ = 0;
};

uint64_t refine_cache(const Shot& shot, PrelitData& shared) {
    const Sensor sensor = irradiance_sensor(shot.sensor);
    const AovLayout layout = AovLayout::beauty_alone(shot);
    const std::vector<Window> tiles = tiles_of(sensor.film.frame, 32);
    std::vector<std::vector<IrradianceSample>> by_tile(tiles.size());
    tbb::enumerable_thread_specific<IrradianceSampler> samplers(
        std::cref(shot), std::cref(sensor), std::cref(layout), std::cref(shared));
    tbb::parallel_for(size_t{0}, tiles.size(),
                      [&](size_t tile) { by_tile[tile] = samplers.local().sample(tiles[tile]); });

    std::vector<IrradianceSample> samples;
    for (const std::vector<IrradianceSample>& some : by_tile)
        samples.insert(samples.end(), some.begin(), some.end());
    shared.irradiance_cache = IrradianceCache(std::move(samples));
    uint64_t rays = 0;
    for (const IrradianceSampler& sampler : samplers) rays += sampler.rays_traced();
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
