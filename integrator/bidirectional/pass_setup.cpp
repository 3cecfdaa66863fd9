#include "integrator/bidirectional/pass_setup.h"

#include "integrator/bidirectional/photon_map.h"

namespace scrim {
namespace {

constexpr float first_radius_in_pixels = 2;
constexpr int fewest_time_spans = 16;

/// A connection resamples several vertices, which is worth about this many plain ones.
const float resampling_worth = KNOB("RW", 4);

}  // namespace

PassSetup::PassSetup(const Shot& shot, const Sensor& sensor, const LightPathPlan& plan,
                     const SampleRange& pass_samples)
    : samples(pass_samples),
      seed(hash(sensor.sampler.seed, UInt(~samples.first))[0]),
      paths_per_sample(int(
          std::clamp(std::round(plan.choice.light_paths * double(sensor.film.crop.pixel_count())),
                     1.0, double(1 << 30) / samples.count))),
      path_count(paths_per_sample * samples.count),
      rates{.sensor = &sensor, .lens = float(paths_per_sample)},
      has_open_shutter_(sensor.has_open_shutter),
      group_count_(has_open_shutter_ ? std::max(samples.count, fewest_time_spans) : samples.count) {
    const bool is_pilot = &sensor != &shot.sensor;
    if (plan.choice.connects) rates.connections = resampling_worth / plan.vertices_per_path;
    if (!plan.choice.merges) return;
    const float kept =
        std::min(0.7F * PhotonMap::capacity / (plan.photons_per_path * float(path_count) + 1), 1.F);
    // The pixels of a small frame count as finer ones.
    const int columns = is_pilot ? sensor.film.frame.width : std::max(sensor.film.frame.width, 128);
    const float coarseness = float(shot.sensor.film.frame.width) / float(columns);
    rates.merges = paths_per_group() * kept;
    // The area shrinks slowly enough for the noise to vanish too (Knaus and Zwicker 2011).
    rates.radius = first_radius_in_pixels * plan.view.pixel_width * coarseness /
                   std::pow(float(samples.end()) * square(kept), 0.125F);
}

PassSetup::Start PassSetup::start_of(Int number) const {
    const Sobol random(hash(seed, UInt(number >> 24)), UInt(number & 0xffffff));
    return {random, has_open_shutter_ ? draw_at_depth(random, 1, SampleDimension::film).x : 0.5F};
}

Int PassSetup::sample_of(Int number) const {
    return samples.first + min(Int((Float(number) + 0.5F) / paths_per_sample), samples.count - 1);
}

}  // namespace scrim
