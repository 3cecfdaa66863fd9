#include "integrator/frame/convergence_test.h"

#include "core/io/archive.h"

namespace scrim {
namespace {

/// With fewer, a rare path could still be missing from a whole region.
constexpr int fewest_passes = 4;

}  // namespace

ConvergenceTest::ConvergenceTest(const Window& window, float level)
    : window_(window), level_(level), pixels_(window.pixel_count()) {}

void ConvergenceTest::for_each_pixel(const Window& region, auto&& visit) {
    for (int y = region.y - window_.y; y < region.y - window_.y + region.height; ++y) {
        for (int x = region.x - window_.x; x < region.x - window_.x + region.width; ++x)
            visit(size_t(y) * window_.width + x, pixels_[size_t(y) * window_.width + x]);
    }
}

void ConvergenceTest::archive(Archive& archive) {
    archive.array(pixels_);
    archive.list(noisy_);
    archive.value(passes_);
    archive.value(samples_);
    for (const Window& region : noisy_) Archive::require(window_.contains(region));
}

void ConvergenceTest::measure(const Film& film, std::span<const Window> tiles, const Pass& pass) {
    if (pass.samples.end() <= samples_) return;
    samples_ = pass.samples.end();
    const float weight = pass.weight * float(pass.samples.count);
    for (const Window& tile : tiles) {
        for_each_pixel(tile, [&](size_t pixel, History& history) {
            const Rgbf now = film.light_in(pixel);
            const float total = history.weight + weight;
            history = {
                now,
                history.squares + square(now - history.mean) * (total * history.weight / weight),
                total};
        });
    }
    ++passes_;
    double brightness = 0;
    for (const History& history : pixels_)
        brightness += mean(history.mean) / double(pixels_.size());

    noisy_.clear();
    for (const Window& tile : tiles) {
        for (const Window& region : tiles_of(tile, side)) {
            if (passes_ < fewest_passes || noise_in(region, 0.1F * float(brightness)) > level_)
                noisy_.push_back(region);
        }
    }
}

/// Without `dark`, nearly black pixels would never be done.
float ConvergenceTest::noise_in(const Window& region, float dark) {
    double sum = 0;
    for_each_pixel(region, [&](size_t, const History& history) {
        const Rgbf variance = history.squares / (history.weight * float(passes_ - 1));
        sum += mean(variance / (square(history.mean) + Rgbf(square(dark) + 1e-30F)));
    });
    return float(std::sqrt(sum / double(region.pixel_count())));
}

}  // namespace scrim
