#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <vector>

namespace scrim {

/// A rectangle of a grid's cells, with the root mean square of their weights. That is the best
/// density for a rectangle that is sampled evenly.
struct EvenBlock {
    int left, top, width, height;
    double weight;
};

/// Covers a grid with the leaves of a quadtree, which is split only where that lowers the noise of
/// sampling by `weight_at(x, y)`. They come in the order of Hilbert's curve, so numbers that are
/// stratified along the list are stratified over the grid (Steigleder and McCool 2003).
template <class WeightAt>
class EvenBlocks {
public:
    /// Each further block must lower the sum of all cells' densities by `price`.
    EvenBlocks(int width, int height, double price, WeightAt weight_at)
        : width_(width), height_(height), price_(price), weight_at_(weight_at) {
        cover(0, 0, int(std::bit_ceil(unsigned(std::max(width, height)))), true, false);
    }

    const std::vector<EvenBlock>& all() const { return blocks_; }

private:
    struct Sums {
        double squares = 0, cost = 0;
    };

    /// The curve enters the square at its top left, or at the opposite corner if it `is_turned`.
    /// It ends at the next corner in x, or in y if it `is_transposed`.
    Sums cover(int left, int top, int side, bool is_transposed, bool is_turned) {
        if (left >= width_ || top >= height_) return {};
        if (side == 1) {
            const double weight = weight_at_(left, top);
            blocks_.push_back({left, top, 1, 1, weight});
            return {weight * weight, weight + price_};
        }
        const size_t first = blocks_.size();
        const int half = side / 2;
        Sums split;
        for (int step = 0; step < 4; ++step) {
            const bool along = (step >= 2) != is_turned;
            const bool aside = (step == 1 || step == 2) != is_turned;
            const Sums part =
                cover(left + ((is_transposed ? aside : along) ? half : 0),
                      top + ((is_transposed ? along : aside) ? half : 0), half,
                      is_transposed != (step == 0 || step == 3), is_turned != (step == 3));
            split = {split.squares + part.squares, split.cost + part.cost};
        }
        const int width = std::min(side, width_ - left), height = std::min(side, height_ - top);
        const double cells = double(width) * height, weight = std::sqrt(split.squares / cells);
        if (split.cost < weight * cells + price_) return split;
        blocks_.resize(first);
        blocks_.push_back({left, top, width, height, weight});
        return {split.squares, weight * cells + price_};
    }

    int width_, height_;
    double price_;
    WeightAt weight_at_;
    std::vector<EvenBlock> blocks_;
};

}  // namespace scrim
