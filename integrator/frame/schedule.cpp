#include "integrator/frame/schedule.h"

#include <bit>

#include "scene/view/sensor.h"

namespace scrim {

/// Lanes run empty while a tile's last paths finish, so a tile needs many more than the pool holds.
int Pass::tile_side() const {
    return samples.count >= (is_training ? 16 : 32) ? 16
           : samples.count >= (is_training ? 4 : 8) ? 32
                                                    : 64;
}

std::vector<Pass> plan_passes(const SamplerSettings& sampler, bool trains) {
    const int expected_samples = trains ? sampler.expected_samples() : 0;
    const int training_samples = std::min(int(std::bit_floor(unsigned(expected_samples / 4))), 128);
    std::vector<Pass> passes;
    int done = 0;
    // Early training passes are noisier and weigh less, by a rule that is fixed, and so adds no
    // bias.
    constexpr float full_weight = 3;
    for (float weight = 1; done < training_samples; done += passes.back().samples.count) {
        passes.push_back(
            {{done, done == 0 ? std::clamp(training_samples / 8, 2, 4) : std::min(done, 16)},
             true,
             weight,
             training_samples});
        weight = 0.5F * (weight + full_weight);
    }
    const float weight = training_samples > 0 ? full_weight : 1;
    std::vector<int> counts = sampler.earlier_counts;
    counts.push_back(sampler.samples_per_pixel);
    for (const int count : counts) {
        for (; done < count; done += passes.back().samples.count) {
            // Shorter passes let a region stop sooner, and a timed render soon has a whole picture.
            const int longest = sampler.is_timed    ? std::clamp(done, 1, 32)
                                : sampler.noise > 0 ? 32
                                                    : 64;
            const int left = count - done;
            passes.push_back({{done, left <= longest * 3 / 2 ? left : longest},
                              false,
                              weight,
                              training_samples});
        }
    }
    return passes;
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
