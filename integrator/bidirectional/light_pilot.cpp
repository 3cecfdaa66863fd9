#include "integrator/bidirectional/light_pilot.h"

#include <tbb/parallel_for.h>

#include <numeric>

#include "core/lanes/denormals.h"
#include "integrator/bidirectional/subpath_joiner.h"
#include "integrator/path/path_integrator.h"

namespace scrim {
namespace {

/// Connections then have densities, but no weight.
constexpr float pilot_connection_rate = 1e-5F;

Sensor coarse_sensor(Sensor sensor, int pixels, int round) {
    Window &frame = sensor.film.frame, &crop = sensor.film.crop;
    const double scale = std::min(std::sqrt(pixels / double(crop.pixel_count())), 1.0);
    const auto scaled = [&](int length) { return std::max(int(std::lround(length * scale)), 1); };
    frame = {0, 0, scaled(frame.width), scaled(frame.height)};
    crop = {int(crop.x * scale), int(crop.y * scale), scaled(crop.width), scaled(crop.height)};
    sensor.film.filter = std::make_shared<PixelFilter>(0.5F, [](float) { return 1.F; });
    sensor.sampler.seed = hash(sensor.sampler.seed, UInt(round))[0];
    return sensor;
}

/// Writes down what the camera paths of one unit find.
class PathRecorder final : public PathObserver {
public:
    PathRecorder(const SubpathJoiner& joiner, const PathColumns& columns, const WorkUnit& unit,
                 const Window& crop)
        : joiner_(joiner), columns_(columns), unit_(unit), crop_(crop) {}

    void on_camera_rays(const CameraRayGenerator::Batch& /*batch*/) override {
        is_at_camera_ = true;
    }
    void on_vertex(const Path& /*path*/, VertexKind /*kind*/, const Vec3& position,
                   const Int& /*shape*/, Mask /*active*/) override {
        position_ = position;
    }
    void on_emission(const Contribution& contribution, Mask active) override {
        if (!std::exchange(is_at_camera_, false))
            add(joiner_.last_weighed(), contribution.path.id, contribution.radiance, active);
    }
    void on_shadow_ray(const ShadowRay& shadow, const LightSet::Pick& /*light*/,
                       Float /*probability*/, Mask /*active*/) override {
        pending_.make_room(shadow.pending[0] + lane_count);
        pending_.store(shadow.pending[0], joiner_.last_weighed());
    }
    void on_shadow_arrival(const ShadowRay& shadow, Mask active) override {
        if (any(active))
            add(pending_.gather(where(active, shadow.pending)), shadow.id, shadow.light, active);
    }
    void on_bsdf_sample(const Path& /*path*/, const BsdfSample& bounce, Mask active) override {
        vertices += count(active);
        active &= is_nearly_delta(bounce.pdf) & ~is_black(bounce.weight) &
                  ~bounce.is(LobeLabel::transparent) & ~bounce.is(LobeLabel::subsurface);
        if (delta_points.size() < unit_.path_count()) delta_points.push(position_, active);
    }

    PathRecords records;
    uint64_t vertices = 0;
    LaneQueue<Vec3> delta_points{lane_count};

private:
    void add(const SubpathJoiner::Weighed& weighed, Int id, const Rgb& radiance, Mask active) {
        const Float light = abs(mean(radiance));
        active &= is_valid_light(radiance) & (light > 0);
        Int pixel = 0;
        for_each_lane(active, [&](int lane) {
            pixel.set(lane, unit_.pixel_in(crop_, columns_.camera_path_of(id[lane])));
        });
        records.push({pixel, light, light * weighed.value_per_light, weighed.densities,
                      weighed.emission, weighed.kernel_gain, weighed.ray},
                     active);
    }

    const SubpathJoiner& joiner_;
    const PathColumns& columns_;
    const WorkUnit& unit_;
    Window crop_;
    Vec3 position_{0, 0, 0};
    LaneRows<SubpathJoiner::Weighed> pending_;
    bool is_at_camera_ = false;  // The next emission is that of the splats, which have records.
};

struct PilotTile {
    LaneQueue<PathRecord> records{lane_count};
    uint64_t rays = 0, vertices = 0;
    LaneQueue<Vec3> delta_points{lane_count};
};

PilotTile record_tile(const Shot& shot, const Sensor& sensor, const AovLayout& layout,
                      const LightPass& pass, const Window& tile) {
    [[maybe_unused]] const FlushDenormals flushing;
    const WorkUnit unit(tile, {pass.setup().samples});
    PathColumns columns;
    FilmWriter film(shot.scene, sensor, layout, columns);
    SubpathJoiner joiner(shot, pass, columns);
    PathRecorder recorder(joiner, columns, unit, sensor.film.crop);
    recorder.records.reset(
        int(most_path_records * tile.pixel_count() / sensor.film.crop.pixel_count()),
        pass.setup().seed);
    PathWorker worker(shot, sensor, {columns, film, &recorder, &joiner});
    columns.reset(unit.path_count());
    film.reset(unit);
    joiner.begin_unit(unit);
    const uint64_t rays = worker.render(unit);
    return {std::move(recorder.records.records()), rays, recorder.vertices,
            std::move(recorder.delta_points)};
}

/// One over each pixel's brightness, but bounded where it is dark.
std::vector<float> inverse_brightness_of(const LaneQueue<PathRecord>& records, const Window& crop,
                                         int samples) {
    std::vector<float> sums(crop.pixel_count());
    records.for_each_batch([&](const PathRecord& record, Mask active) {
        for_each_lane(active, [&](int lane) {
            sums[record.pixel[lane]] += record.light[lane] / float(samples);
        });
    });
    const auto dark =
        float(0.1 * std::accumulate(sums.begin(), sums.end(), 0.0) / double(sums.size()));
    for (float& sum : sums) sum = 1 / std::hypot(sum, dark + 1e-30F);
    return sums;
}

/// Light paths are known by their numbers, from which their first rays are drawn again.
EmittedRay ray_of(const LightPass& pass, Int number) {
    const auto [random, time] = pass.setup().start_of(number);
    const EmissionSampler::Sample emitted = pass.plan().emission.sample(random, time);
    return {emitted.light, emitted.ray.origin, emitted.ray.direction};
}

}  // namespace

LightPilot::LightPilot(const Shot& shot, LightPathPlan& plan, const Size& size, int round) {
    const auto [camera_samples, light_paths] = size;
    const Sensor sensor =
        coarse_sensor(shot.sensor, std::clamp(camera_samples / 32, 64, 1024), round);
    const Window& crop = sensor.film.crop;
    const int samples = std::max(camera_samples / int(crop.pixel_count()), 1);
    const double sample_count = double(crop.pixel_count()) * samples;
    plan.choice = {float(light_paths / sample_count), true,
                   shot.settings.caustics == Caustics::full};
    plan.vertices_per_path = 1 / pilot_connection_rate;
    const AovLayout layout = AovLayout::beauty_alone(shot);
    LightPass pass(shot, sensor, layout, plan, true);
    pass.begin({0, samples});
    pass.trace([] { return false; });
    const std::vector<Window> tiles = tiles_of(crop, std::max(int(std::sqrt(4096 / samples)), 1));
    std::vector<PilotTile> done(tiles.size());
    tbb::parallel_for(size_t{0}, tiles.size(), [&](size_t index) {
        done[index] = record_tile(shot, sensor, layout, pass, tiles[index]);
    });

    const auto paths = double(pass.setup().path_count);
    plan.photons_per_path = float(double(pass.counts().photons) / paths);
    plan.vertices_per_path = std::max(float(double(pass.counts().vertices) / paths), 0.25F);
    rays_per_light_path = float(double(pass.counts().rays) / paths);
    LaneQueue<PathRecord> found = pass.records();
    delta_points = pass.delta_points();
    for (PilotTile& tile : done) {
        found.take_all(tile.records);
        rays_per_sample += float(double(tile.rays) / sample_count);
        vertices_per_sample += float(double(tile.vertices) / sample_count);
        delta_points.take_all(tile.delta_points);
    }

    const std::vector<float> inverse_brightness = inverse_brightness_of(found, crop, samples);
    const auto per_path = float(sample_count / paths);
    found.for_each_batch([&](PathRecord record, Mask active) {
        if (const Mask is_numbered = record.ray.light < 0; any(is_numbered))
            record.ray = select(
                is_numbered, ray_of(pass, where(is_numbered, -1 - record.ray.light)), record.ray);
        const Float scale = gather(inverse_brightness, record.pixel);
        record.value = where(is_finite(record.value), record.value * scale);
        record.light *= scale / float(sample_count);
        record.densities.lens *= per_path;
        record.densities.merges *= per_path;
        record.densities.connections *= 1 / (pilot_connection_rate * plan.vertices_per_path);
        const Mask is_direct = record.value <= 0;
        for_each_lane(active & is_direct, [&](int lane) {
            direct_moment -= double(record.light[lane]) * record.value[lane];
        });
        records.push(record, active & ~is_direct);
    });
}

}  // namespace scrim
