// The work of a frame. It depends on the window and the sample count and never on the threads,
// which is why they cannot change a single bit.
#pragma once

#include <optional>
#include <vector>

#include "core/image/image.h"

namespace scrim {

struct SamplerSettings;

struct SampleRange {
    int first, count;

    int end() const { return first + count; }
};

/// One round over all pixels.
struct Pass {
    static constexpr int longest = 64;  // But the last may be half as long again.

    SampleRange samples;
    bool is_training = false;  // Path guiding is trained on it.
    float weight = 1;          // Of its samples. Those of the first pass weigh 1.
    int training_samples = 0;  // Those of all training passes, which every pixel takes alike.

    /// Of the squares that it is divided into.
    int tile_side() const;
};

/// Whether a frame starts with short passes to train on. Where training is `skipped` they are as
/// short, so that a checkpoint's passes follow from its settings alone, but all weigh alike.
enum class Training { none, skipped, done };

/// The first pass comes after one of no samples. Passes are not listed, since there may be
/// millions. A lower limit must be a power of two, and then only subdivides those after training.
std::optional<Pass> pass_after(const Pass& last, const SamplerSettings& sampler, Training training,
                               int limit = Pass::longest);

/// One of several renders that share a frame. They take turns at its blocks, along the rows.
struct FrameShard {
    static constexpr int block_side = 64;  // No tile is larger.

    int index = 0, count = 1;

    /// By its first pixel.
    bool owns(const Window& tile, const Window& crop) const {
        return block_at(tile.x, tile.y, crop) % count == index;
    }

    static int block_at(int x, int y, const Window& crop) {
        const int columns = (crop.width + block_side - 1) / block_side;
        return (y - crop.y) / block_side * columns + (x - crop.x) / block_side;
    }
};

std::vector<Window> tiles_of(const Window& window, int side);

}  // namespace scrim
