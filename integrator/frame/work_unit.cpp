#include "integrator/frame/work_unit.h"

#include <cmath>
#include <numeric>

namespace scrim {
namespace {

/// Sobol's points are best in runs of a power of two, so efforts are rounded to quarters.
SampleRange with_effort(const Pass& pass, float effort) {
    const auto moved = [&](int sample) {
        return pass.lesson_samples +
               int(int64_t{sample - pass.lesson_samples} * std::lround(4 * effort) / 4);
    };
    const int first = moved(pass.samples.first);
    return {first, std::max(moved(pass.samples.first + pass.samples.count) - first, 1)};
}

}  // namespace

WorkUnit::WorkUnit(const Window& tile, const Pass& pass, std::span<const float> efforts,
                   const Window& crop)
    : tile_(tile), pass_(pass) {
    for (int pixel = 0; pixel < int(tile.pixel_count()); ++pixel) {
        const SampleRange samples =
            efforts.empty() ? pass.samples : with_effort(pass, efforts[crop.index_of(tile, pixel)]);
        firsts_.push_back(firsts_.back() + samples.count);
        pixels_.resize(firsts_.back(), pixel);
        samples_.resize(firsts_.back());
        std::iota(samples_.end() - samples.count, samples_.end(), samples.first);
    }
    pixels_.resize(pixels_.size() + lane_count);
    samples_.resize(pixels_.size());
}

}  // namespace scrim
