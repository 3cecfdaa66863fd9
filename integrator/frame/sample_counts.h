#pragma once

#include <climits>

#include "core/io/archive.h"
#include "integrator/frame/schedule.h"

namespace scrim {

/// How many samples of each small square are on the film. Tiles are made of whole squares.
class SampleCounts {
public:
    /// Squares of other shards count as complete.
    SampleCounts(const Window& crop, const FrameShard& shard)
        : crop_(crop), squares_(tiles_of(crop, side)) {
        for (const Window& square : squares_)
            reached_.push_back(shard.owns(square, crop) ? 0 : INT_MAX);
    }

    bool lacks(const Window& tile, const Pass& pass) const {
        return reached_[index_of(tile)] < pass.samples.end();
    }

    /// Splits the tiles that are partly done, as a checkpoint with longer passes leaves them.
    std::vector<Window> evenly_done(const std::vector<Window>& tiles, const Pass& pass) const {
        std::vector<Window> even;
        for (const Window& tile : tiles) {
            std::vector<Window> parts = tiles_of(tile, side);
            const auto is_like_first = [&](const Window& square) {
                return lacks(square, pass) == lacks(tile, pass);
            };
            if (std::ranges::all_of(parts, is_like_first)) parts = {tile};
            even.insert(even.end(), parts.begin(), parts.end());
        }
        return even;
    }

    /// Threads may call this at once, for different tiles.
    void note(const Window& tile, const Pass& pass) {
        for (const Window& square : tiles_of(tile, side))
            reached_[index_of(square)] = pass.samples.end();
    }

    int fewest() const { return std::ranges::min(reached_); }

    /// Over all pixels.
    double samples_short_of(int count) const {
        double sum = 0;
        for (size_t index = 0; index < squares_.size(); ++index)
            sum += double(squares_[index].pixel_count()) * std::max(count - reached_[index], 0);
        return sum;
    }

    void archive(Archive& archive) { archive.array(reached_); }

private:
    static constexpr int side = 16;

    size_t index_of(const Window& tile) const {
        return size_t((tile.y - crop_.y) / side) * ((crop_.width + side - 1) / side) +
               (tile.x - crop_.x) / side;
    }

    Window crop_;
    std::vector<Window> squares_;
    std::vector<int32_t> reached_;
};

}  // namespace scrim
