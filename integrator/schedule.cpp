#include "integrator/schedule.h"

#include <algorithm>

namespace scrim {
namespace {

constexpr int samples_per_pass = 64;

/// Lanes run empty while a tile's last paths finish, so a tile needs many more than the pool holds.
int tile_side(int samples_per_pixel) {
    return samples_per_pixel >= 32 ? 16 : samples_per_pixel >= 8 ? 32 : 64;
}

}  // namespace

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

Schedule::Schedule(const Window& window, int samples_per_pixel)
    : tiles_(tiles_of(window, tile_side(samples_per_pixel))),
      samples_per_pixel_(samples_per_pixel) {}

int Schedule::pass_count() const { return (samples_per_pixel_ - 1) / samples_per_pass + 1; }

SampleRange Schedule::samples_of(int pass) const {
    const int first = pass * samples_per_pass;
    return {first, std::min(samples_per_pass, samples_per_pixel_ - first)};
}

}  // namespace scrim
