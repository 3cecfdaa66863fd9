#pragma once

#include "core/image/texels.h"
#include "core/sampling/distribution.h"
#include "core/sampling/warp.h"

namespace scrim {

/// The texels of a latitude-longitude map, and a density that follows them. Look-ups seldom find a
/// texel in the cache, so it is small and holds the density too: a cell takes two loads.
class Panorama {
public:
    explicit Panorama(const Texels& source);

    int width() const { return width_; }
    int height() const { return height_; }
    Rgbf average() const { return average_; }
    int cell_rows() const { return std::max(height_ - 1, 1); }

    /// The patch between four texels. Those of the last column close the seam.
    struct Cell {
        Corners<Rgb> colors;
        BilinearDensity density;  // Within it.
        Float mean_pdf;           // Over the whole map as a unit square.

        Float pdf(const Vec2& within) const { return mean_pdf * density.pdf(within); }
    };

    Cell cell(Int column, Int row) const;

    struct Pick {
        Int column, row;
        Vec2 remainder;
    };

    /// Picks a cell by its `mean_pdf`.
    Pick pick(const Vec2& u) const;

private:
    /// The channels have 16 bits and share an exponent. So no sun is clipped, as halves would clip
    /// it, and a Radiance file loses nothing.
    template <class Word>
    struct Texel {
        Word red_green;
        Word exponent_level_blue;  // The level is the density of the cell below and to the right.
    };

    /// A rectangle of cells that are all as likely.
    template <class Real>
    struct Block {
        Real left, top, width, height;
    };

    static Texel<uint32_t> pack(const Rgbf& color);
    static Rgb unpack(const Texel<UInt>& texel);

    template <class T>
    T weight_of(T brightness) const;
    float weight_at(int x, int y) const;
    void choose_blocks();

    int width_, height_;
    Rgbf average_;
    std::vector<Texel<uint32_t>> texels_;

    std::vector<Block<float>> blocks_;
    Distribution block_probabilities_;
    float pdf_of_level_zero_ = 1;
};

}  // namespace scrim
