// Runs of Sobol samples cancel part of each other's error, so their spread overstates the variance
// of their mean. How much shows in how the spread falls from eighths to halves: as 1 / n for plain
// noise, and as 1 / n^1.5 across an edge (Mitchell 1996). Any mixture of the two is undone here.
#include "integrator/aov/variance.h"

#include "integrator/aov/aov_layout.h"
#include "integrator/prelit/composite.h"

namespace scrim {
namespace {

using Rgbd = Color<double>;
using Deviations = std::array<Rgbd, AovLayout::most_runs>;

/// Three estimates, all of which would be the variance if samples were independent.
struct Spreads {
    double among_runs = 0, between_halves = 0, within_pairs = 0;

    void operator+=(const Spreads& other) {
        among_runs += other.among_runs;
        between_halves += other.between_halves;
        within_pairs += other.within_pairs;
    }

    double true_fraction() const {
        const double variance = 1.455 * between_halves - 0.455 * within_pairs;
        const double bounded = std::clamp(variance, 0.55 * between_halves, between_halves);
        return among_runs > 0 ? std::clamp(bounded / among_runs, 0.25, 1.0) : 1;
    }
};

/// What each run adds to the pixel, beyond its part of the mean. A lone run adds all of it, since
/// one sample says only that the error may be as large as the value.
Deviations deviations_in(const Film& film, size_t pixel) {
    const AovLayout& layout = film.layout();
    const Composite::Weights weights =
        layout.is_prelit ? Composite(film, pixel).error_weights() : Composite::Weights{Rgbd(1)};
    const int accumulators = layout.is_prelit ? int(Accumulator::count) : 1;
    Deviations deviations{};
    std::optional<Rgbd> positive_mean;
    for (const Film::Slot& slot : film.slots_of(pixel)) {
        if (slot.weight == 0) continue;
        const auto run = [&](int index) {
            return slot.channels + layout.runs + index * AovLayout::run_width;
        };
        Deviations sums{};
        Rgbd mean(0);
        int filled_runs = 0;
        for (int index = 0; index < layout.run_count; ++index) {
            for (int accumulator = 0; accumulator < accumulators; ++accumulator) {
                const float* light = run(index) + layout.prelit.of(Accumulator(accumulator));
                sums[index] += Rgbd(light[0], light[1], light[2]) * weights[accumulator];
            }
            if (layout.run_count > 1) mean += sums[index] / slot.samples;
            filled_runs += int(run(index)[3] > 0);
        }
        // A filter's negative lobes may get too few samples to differ from their own mean. So the
        // positive lobe's counts as one more.
        if (positive_mean && 2 * filled_runs <= layout.run_count)
            mean += (*positive_mean - mean) / double(filled_runs + 1);
        positive_mean = mean;
        for (int index = 0; index < layout.run_count; ++index)
            deviations[index] +=
                (sums[index] - mean * run(index)[3]) * (slot.weight / slot.samples);
    }
    return deviations;
}

/// Weighted so that a few very noisy pixels do not speak for all their neighbours.
Spreads spreads_of(const Deviations& deviations, double among_runs) {
    Rgbd halves(0), pairs(0);
    for (size_t run = 0; run < deviations.size(); run += 2) {
        halves += (deviations[run] + deviations[run + 1]) * (2 * run < deviations.size() ? 1 : -1);
        pairs += square(deviations[run] - deviations[run + 1]);
    }
    const double weight = among_runs > 0 ? 1 / std::sqrt(among_runs) : 0;
    return {weight * among_runs, weight * mean(square(halves)), weight * mean(pairs)};
}

/// One pixel's eight runs are too few to tell how its spread falls.
std::vector<Spreads> pooled(std::vector<Spreads> spreads, const Window& window) {
    constexpr int radius = 6;
    for (const bool is_across : {true, false}) {
        const int length = is_across ? window.width : window.height;
        const ptrdiff_t step = is_across ? 1 : window.width;
        std::vector<Spreads> sums(spreads.size());
        for (size_t pixel = 0; pixel < sums.size(); ++pixel) {
            const int place = int(pixel / step % length);
            for (int offset = -std::min(radius, place);
                 offset <= std::min(radius, length - 1 - place); ++offset)
                sums[pixel] += spreads[pixel + offset * step];
        }
        spreads = std::move(sums);
    }
    return spreads;
}

}  // namespace

std::vector<LoneVariance> lone_variances(const Film& film) {
    const int runs = film.layout().run_count;
    std::vector<LoneVariance> pixels(film.settings().crop.pixel_count());
    for (size_t pixel = 0; pixel < pixels.size(); ++pixel) {
        Deviations deviations = deviations_in(film, pixel);
        for (Rgbd& deviation : deviations) deviation *= double{film.settings().gain};
        Rgbd sum(0);
        for (const Rgbd& deviation : deviations)
            sum += square(deviation) * runs / std::max(runs - 1, 1);
        const auto [among, halves, pairs] =
            runs < AovLayout::most_runs ? Spreads{} : spreads_of(deviations, mean(sum));
        pixels[pixel] = {Rgbf(per_channel([](double x) { return std::min(x, 1e38); }, sum)),
                         {float(among), float(halves), float(pairs)}};
    }
    return pixels;
}

std::vector<Rgbf> pooled_variances(std::span<const LoneVariance> pixels, const Window& window) {
    std::vector<Spreads> spreads(pixels.size());
    std::ranges::transform(pixels, spreads.begin(), [](const LoneVariance& pixel) {
        return Spreads{pixel.spreads[0], pixel.spreads[1], pixel.spreads[2]};
    });
    spreads = pooled(std::move(spreads), window);
    std::vector<Rgbf> variances(pixels.size());
    for (size_t pixel = 0; pixel < variances.size(); ++pixel)
        variances[pixel] = pixels[pixel].variance * float(spreads[pixel].true_fraction());
    return variances;
}

std::vector<Rgbf> estimate_variances(const Film& film) {
    return pooled_variances(lone_variances(film), film.settings().crop);
}

}  // namespace scrim
