#pragma once

#include "core/lanes/queue.h"
#include "integrator/aov/lpe_suffixes.h"
#include "integrator/deep/deep_pixel.h"
#include "integrator/frame/schedule.h"

namespace scrim {

/// Light that a light path has sent through the lens.
struct Splat {
    Vec2 position;  // In pixels of the frame.
    Rgb flux;
    Int light;
    Int sample;  // That of the camera's which it stands beside.
    LpeSuffixes::Triple suffix;
    Float deep_place;
};

/// The splats of one pass, each spread by the pixel filter, in the beauty and the AOVs.
class SplatImage {
public:
    SplatImage(const FilmSettings& film, const AovLayout& layout, const LpeSuffixes& suffixes);

    void reset(const SampleRange& samples);

    /// Adds only to some rows of the crop. Threads may call this at once, for different rows.
    void add(const LaneQueue<Splat>& splats, int first_row, int end_row);

    /// A run's channels hold the pixel's value as that run alone has it.
    struct Pixel {
        Rgbf light;
        const float* channels;
    };

    /// `pixel` counts along the rows of the tile.
    Pixel at(const Window& tile, int pixel) const {
        const float* sums = &sums_[crop_.index_of(tile, pixel) * width_];
        return {{sums[0], sums[1], sums[2]}, sums + 3};
    }

    const DeepPixel& deep_at(const Window& tile, int pixel) const {
        return deep_[crop_.index_of(tile, pixel)];
    }

    const AovLayout& layout() const { return layout_; }

private:
    /// A number to add to a pixel's sums, before the filter.
    struct Term {
        Int channel;
        Float value;
    };

    void list_terms(const Splat& splat, std::vector<Term>& terms) const;

    Window crop_;
    const PixelFilter& filter_;
    const AovLayout& layout_;
    const LpeSuffixes& suffixes_;
    size_t width_;
    SampleRange samples_{0, 0};
    std::vector<int32_t> run_channels_;  // These two are by sample of the pass.
    std::vector<float> run_gains_;
    std::vector<float> sums_;
    std::vector<DeepPixel> deep_;
};

}  // namespace scrim
