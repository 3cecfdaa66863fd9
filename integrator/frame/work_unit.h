#pragma once

#include <span>

#include "core/lanes/lanes.h"
#include "integrator/frame/schedule.h"

namespace scrim {

/// One tile of one pass, which one thread renders from start to end. Its paths have ids from 0, a
/// pixel's together, since rays that run side by side are traced faster.
class WorkUnit {
public:
    /// `sample_allocation`, unless it is empty, is for adaptive sampling: a factor on the number of
    /// samples, for each pixel of `crop`.
    WorkUnit(const Window& tile, const Pass& pass, std::span<const float> sample_allocation = {},
             const Window& crop = {}, int number = 0);

    const Window& tile() const { return tile_; }
    const Pass& pass() const { return pass_; }
    int number() const { return number_; }  // Among the units of its pass.
    int path_count() const { return firsts_.back(); }

    // For the ids from `first` on. Pixels count along the tile's rows.
    Int pixels_from(int first) const { return Int::load(&pixels_[first]); }
    Int samples_from(int first) const { return Int::load(&samples_[first]); }

    int pixel_of(int id) const { return pixels_[id]; }
    int sample_of(int id) const { return samples_[id]; }
    int pixel_in(const Window& crop, int id) const {
        return int(crop.index_of(tile_, pixels_[id]));
    }

    /// The sample that this path would be if every pixel took as many.
    int nominal_sample(int id) const {
        return pass_.samples.first +
               (id - firsts_[pixels_[id]]) * pass_.samples.count / count_in(pixels_[id]);
    }

    /// Of each of a pixel's samples. Together they always weigh the same, so taking more where
    /// there is noise adds no bias.
    float weight_in(int pixel) const {
        return pass_.weight * float(pass_.samples.count) / float(count_in(pixel));
    }

private:
    int count_in(int pixel) const { return firsts_[pixel + 1] - firsts_[pixel]; }

    Window tile_;
    Pass pass_;
    int number_;
    std::vector<int32_t> firsts_{0};  // By pixel.
    std::vector<int32_t> pixels_, samples_;
};

}  // namespace scrim
