#include "integrator/frame/convergence_test.h"

#include "core/io/archive.h"
#include "scene/view/sensor.h"

namespace scrim {
namespace {

/// With fewer, a rare path could still be missing from a whole region.
constexpr int fewest_passes = 4;

/// What a region takes before it is believed to be black. That finds one path in 100,000.
constexpr int samples_to_find_light = 2048;

/// A region with this many times the noise that is allowed keeps its neighbours going, since they
/// may not yet have met the paths that it has. They get a sixteenth of its samples or more.
constexpr float far_from_clean = 4;

}  // namespace

ConvergenceTest::ConvergenceTest(const Window& window, const SamplerSettings& sampler)
    : window_(window),
      level_(sampler.noise),
      unlit_samples_(std::min(samples_to_find_light, sampler.samples_per_pixel)),
      pixels_(window.pixel_count()) {}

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
    if (has_seen(pass)) return;
    samples_ = pass.samples.end();
    const float weight = pass.weight * float(pass.samples.count);
    for (const Window& tile : tiles) {
        for_each_pixel(tile, [&](size_t pixel, History& history) {
            const Rgbf now = film.composited_light_in(pixel) * film.settings().gain;
            const float total = history.weight + weight;
            history = {
                now,
                history.squares + square(now - history.mean) * (total * history.weight / weight),
                total};
        });
    }
    ++passes_;
    choose_noisy(film, tiles);
}

void ConvergenceTest::choose_noisy(const Film& film, std::span<const Window> tiles) {
    double brightness = 0;
    float most_weight = 0;
    for (const History& history : pixels_) {
        brightness += mean(history.mean) / double(pixels_.size());
        most_weight = std::max(most_weight, history.weight);
    }

    const int columns = (window_.width + side - 1) / side,
              rows = (window_.height + side - 1) / side;
    std::vector<char> goes_on(size_t(columns) * rows);
    const auto keep_going = [&](const Window& region, int reach) {
        const int x = (region.x - window_.x) / side, y = (region.y - window_.y) / side;
        for (int row = std::max(y - reach, 0); row <= std::min(y + reach, rows - 1); ++row)
            std::fill(goes_on.begin() + row * columns + std::max(x - reach, 0),
                      goes_on.begin() + row * columns + std::min(x + reach + 1, columns), 1);
    };
    for (const Window& tile : tiles) {
        for (const Window& region : tiles_of(tile, side)) {
            const float noise = passes_ < fewest_passes
                                    ? infinity
                                    : noise_in(region, 0.1F * float(brightness), most_weight);
            if (noise > level_ || (samples_ < unlit_samples_ && is_unlit(film, region)))
                keep_going(region, noise > far_from_clean * level_ ? 1 : 0);
        }
    }
    noisy_.clear();
    for (size_t index = 0; const Window& region : tiles_of(window_, side)) {
        if (goes_on[index++] != 0) noisy_.push_back(region);
    }
}

/// A pixel is measured against the least that it may be, or a lone firefly would vouch for itself.
/// Without `dark`, nearly black pixels would never be done.
float ConvergenceTest::noise_in(const Window& region, float dark, float most_weight) {
    double sum = 0;
    for_each_pixel(region, [&](size_t, const History& history) {
        const float passes = std::max(float(passes_) * history.weight / most_weight, 2.F);
        sum += mean(per_channel(
            [&](float value, float squares) {
                const float variance = squares / (history.weight * (passes - 1));
                const float least = std::max(std::abs(value) - std::sqrt(variance), 0.F);
                return variance / (square(least) + square(dark) + 1e-30F);
            },
            history.mean, history.squares));
    });
    return float(std::sqrt(sum / double(region.pixel_count())));
}

/// Whether most of it shows something that no light has reached yet.
bool ConvergenceTest::is_unlit(const Film& film, const Window& region) {
    size_t unlit = 0;
    for_each_pixel(region, [&](size_t pixel, const History& history) {
        unlit += size_t(max_channel(history.mean) <= 0 && film.alpha_in(pixel) > 0);
    });
    return 2 * unlit > region.pixel_count();
}

}  // namespace scrim
