#include "integrator/frame/schedule.h"

#include <bit>

#include "scene/view/sensor.h"

namespace scrim {

/// Lanes run empty while a tile's last paths finish, so a tile needs many more than the pool holds.
int Pass::tile_side() const {
    return samples.count >= (is_training ? 16 : 24) ? 16
           : samples.count >= (is_training ? 4 : 8) ? 32
                                                    : 64;
}

std::optional<Pass> pass_after(const Pass& last, const SamplerSettings& sampler, Training training,
                               int limit) {
    const int expected_samples = training != Training::none ? sampler.expected_samples() : 0;
    const int training_samples = std::min(int(std::bit_floor(unsigned(expected_samples / 4))), 128);
    const int done = last.samples.end();
    // Early training passes are noisier and weigh less, by a rule that is fixed, and so adds no
    // bias.
    const float full_weight = training == Training::done && training_samples > 0 ? 3 : 1;
    if (done < training_samples) {
        return Pass{{done, done == 0 ? std::clamp(training_samples / 8, 2, 4) : std::min(done, 16)},
                    true,
                    done == 0 ? 1 : 0.5F * (last.weight + full_weight),
                    training_samples};
    }
    const auto earlier = std::ranges::upper_bound(sampler.earlier_counts, done);
    const int left =
        (earlier != sampler.earlier_counts.end() ? *earlier : sampler.samples_per_pixel) - done;
    if (left <= 0) return std::nullopt;

    // Shorter passes let a region stop sooner, and a timed render soon has a whole picture.
    const int longest = std::min(sampler.is_timed    ? std::clamp(done, 1, 32)
                                 : sampler.noise > 0 ? 32
                                                     : Pass::longest,
                                 limit);
    return Pass{
        {done, left <= longest * 3 / 2 ? left : longest}, false, full_weight, training_samples};
}

std::vector<Window> tiles_of(const Window& window, int side) {
    std::vector<Window> tiles;
    for (int y = 0; y < window.height; y += side) {
        for (int x = 0; x < window.width; x += side) {
            tiles.push_back({window.x + x, window.y + y, std::min(side, window.width - x),
                             std::min(side, window.height - y)});
        }
    }
    return tiles;
}

}  // namespace scrim
