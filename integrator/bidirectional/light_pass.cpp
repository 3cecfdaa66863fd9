#include "integrator/bidirectional/light_pass.h"

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include "core/lanes/denormals.h"

namespace scrim {
namespace {

constexpr int paths_per_unit = 8192;
constexpr int most_splats_per_unit = 8 * paths_per_unit;
constexpr int units_per_thread = 4;  // In each round, after which their results are joined.

}  // namespace

LightPass::LightPass(const Shot& shot, const Sensor& sensor, const AovLayout& layout,
                     const LightPathPlan& plan, bool keeps_records)
    : shot_(shot),
      sensor_(sensor),
      plan_(plan),
      keeps_records_(keeps_records),
      suffixes_(layout),
      setup_(shot, sensor, plan, {0, 1}),
      tracers_(std::cref(shot), std::cref(sensor), std::cref(plan), std::cref(suffixes_)),
      splats_(sensor.film, layout, suffixes_) {}

int LightPass::unit_count() const { return (setup_.path_count - 1) / paths_per_unit + 1; }

int LightPass::pooled_units() const {
    const float fitting = VertexPool::usual_size / (plan_.vertices_per_path * paths_per_unit);
    return std::clamp(int(fitting), 1, unit_count());
}

int LightPass::pooled_paths() const {
    return std::min(setup_.path_count, pooled_units() * paths_per_unit);
}

void LightPass::begin(const SampleRange& samples) {
    setup_ = PassSetup(shot_, sensor_, plan_, samples);
    next_unit_ = 0;
}

bool LightPass::trace(const std::function<bool()>& should_pause) {
    if (next_unit_ == unit_count()) return true;
    if (next_unit_ == 0) {
        splats_.reset(setup_.samples);
        photons_.clear();
        pool_.clear();
        records_.clear();
    }
    const int round = units_per_thread * tbb::this_task_arena::max_concurrency();
    while (next_unit_ < unit_count()) {
        if (should_pause()) return false;
        const int count = std::min(round, unit_count() - next_unit_);
        units_.resize(std::max(units_.size(), size_t(count)));
        tbb::parallel_for(
            0, count, [&](int index) { trace_unit(next_unit_ + index, units_[index]); },
            tbb::simple_partitioner());
        collect(std::span(units_).first(count));
        next_unit_ += count;
    }
    photons_.build(setup_.rates.radius_for(0)[0]);
    pool_.shuffle(setup_.seed);
    return true;
}

void LightPass::trace_unit(int number, LightUnit& unit) {
    [[maybe_unused]] const FlushDenormals flushing;
    unit.first = number * paths_per_unit;
    unit.count = std::min(paths_per_unit, setup_.path_count - unit.first);
    unit.keeps_records = keeps_records_;
    unit.fills_pool =
        setup_.rates.connections > 0 && unit.first < pooled_paths() && !keeps_records_;
    const auto seed = [&](int use) { return hash(setup_.seed + use, UInt(number))[0]; };
    unit.splats.reset(most_splats_per_unit, seed(1));
    unit.photons.reset(std::min(PhotonMap::capacity / unit_count(), most_splats_per_unit / 2),
                       seed(2));
    unit.vertices.reset(VertexPool::capacity / pooled_units(), seed(3));
    unit.records.reset(most_path_records / unit_count(), seed(4));
    unit.counts = {};
    tracers_.local().trace(setup_, unit);
}

/// A pixel gets its splats in the units' order, however the rows are divided.
void LightPass::collect(std::span<LightUnit> units) {
    const int rows = sensor_.film.crop.height;
    const int bands = std::min(tbb::this_task_arena::max_concurrency(), rows);
    tbb::parallel_for(0, bands, [&](int band) {
        [[maybe_unused]] const FlushDenormals flushing;
        for (const LightUnit& unit : units)
            splats_.add(unit.splats.records(), band * rows / bands, (band + 1) * rows / bands);
    });
    for (LightUnit& unit : units) {
        photons_.add(unit.photons.records());
        pool_.add(unit.vertices.records());
        delta_points_.take_all(unit.delta_points);
        records_.take_all(unit.records.records());
        counts_ = {counts_.rays + unit.counts.rays, counts_.photons + unit.counts.photons,
                   counts_.vertices + unit.counts.vertices};
    }
}

}  // namespace scrim
