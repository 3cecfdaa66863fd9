#include "integrator/frame/work_unit.h"

#include <cmath>
#include <numeric>

namespace scrim {
namespace {

/// Sobol's points are best in runs of a power of two, so factors are rounded to quarters.
SampleRange allocated_samples(const Pass& pass, float allocation) {
    const auto moved = [&](int sample) {
        return pass.training_samples +
               int(int64_t{sample - pass.training_samples} * std::lround(4 * allocation) / 4);
    };
    const int first = moved(pass.samples.first);
    return {first, std::max(moved(pass.samples.first + pass.samples.count) - first, 1)};
}

}  // namespace

WorkUnit::WorkUnit(const Window& tile, const Pass& pass, std::span<const float> sample_allocation,
                   const Window& crop, int number)
    : tile_(tile), pass_(pass), number_(number) {
    for (int pixel = 0; pixel < int(tile.pixel_count()); ++pixel) {
        const SampleRange samples =
            sample_allocation.empty()
                ? pass.samples
                : allocated_samples(pass, sample_allocation[crop.index_of(tile, pixel)]);
        firsts_.push_back(firsts_.back() + samples.count);
        pixels_.resize(firsts_.back(), pixel);
        samples_.resize(firsts_.back());
        std::iota(samples_.end() - samples.count, samples_.end(), samples.first);
    }
    pixels_.resize(pixels_.size() + lane_count);
    samples_.resize(pixels_.size());
}

}  // namespace scrim
