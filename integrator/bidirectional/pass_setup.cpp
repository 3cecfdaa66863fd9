#include "integrator/bidirectional/pass_setup.h"

#include <numeric>

#include "integrator/bidirectional/photon_map.h"

namespace scrim {
namespace {

constexpr float first_radius_in_pixels = 2, fewest_columns = 128;
constexpr int fewest_time_spans = 16;

/// A connection resamples several vertices, which is worth about this many plain ones.
constexpr float resampling_worth = 4;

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
      has_open_shutter_(sensor.has_open_shutter) {
    if (plan.choice.connects) rates.connections = resampling_worth / plan.vertices_per_path;
    if (!plan.choice.merges) return;

    // A small frame has the radius of a wider one, so its samples share photons to have as many.
    // They share only within a run of the `variance` layer.
    const int columns = sensor.film.frame.width;
    const bool is_pilot = &sensor != &shot.sensor;
    const float fineness = is_pilot ? 1 : std::max(fewest_columns / float(columns), 1.F);
    const int run = std::max(AovLayout::samples_in_runs(sensor.sampler) / AovLayout::most_runs, 1);
    samples_per_group_ = std::gcd(
        int(std::bit_floor(unsigned(std::min(run, int(square(fineness)))))), samples.count);
    group_count_ = has_open_shutter_
                       ? std::max(samples.count / samples_per_group_, fewest_time_spans)
                       : samples.count / samples_per_group_;

    const float kept =
        std::min(PhotonMap::room_for(double(plan.photons_per_path) * path_count), 1.F);
    const float coarseness = float(shot.sensor.film.frame.width) / float(columns);
    rates.merges = paths_per_group() * kept;
    // The area shrinks slowly enough for the noise to vanish too (Knaus and Zwicker 2011).
    rates.radius_in_pixels = first_radius_in_pixels * std::sqrt(plan.choice.kernel_area) /
                             (fineness * std::pow(float(samples.end()) * square(kept), 0.125F));
    rates.least_pixel_width = plan.view.least_pixel_width * coarseness;
    rates.most_free_paths = 0.05F * coarseness;
}

PassSetup::Start PassSetup::start_of(Int number) const {
    const Sobol random(hash(seed, UInt(number >> 24)), UInt(number & 0xffffff));
    return {random, has_open_shutter_ ? draw_at_depth(random, 1, SampleDimension::film).x : 0.5F};
}

Int PassSetup::sample_of(Int number) const {
    return samples.first + min(Int((Float(number) + 0.5F) / paths_per_sample), samples.count - 1);
}

}  // namespace scrim
