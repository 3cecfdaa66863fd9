#pragma once

#include <functional>

#include "core/image/image.h"
#include "scene/shot.h"
#include "tests/support/statistics.h"

namespace scrim {

/// Scene elements that nothing can hit, but that brute force cannot trace: an instance of no
/// shapes.
inline const std::string forcing_embree =
    "<shape type='shapegroup' id='no_shapes'/><shape type='instance'><ref id='no_shapes'/></shape>";

/// Which of `side` by `side` blocks holds a pixel.
inline int block_of(size_t pixel, const Window& window, int side) {
    const int x = int(pixel % window.width), y = int(pixel / window.width);
    return y * side / window.height * side + x * side / window.width;
}

/// The means of a picture and of its four blocks, in each channel and under each accelerator that
/// can trace the scene. Their errors are taken over independent seeds.
class PictureEstimate {
public:
    /// `load` adds its argument to the scene's elements.
    explicit PictureEstimate(const std::function<Shot(const std::string&)>& load);

    /// Of whatever channels `render` gives, under the accelerator that Scrim chooses.
    using Renderer = std::function<Image(const Shot&)>;
    PictureEstimate(Shot shot, const Renderer& render) { add_regions(std::move(shot), render); }

    /// Only this channel. Otherwise the assertions cover R, G and B.
    PictureEstimate channel(int index) const;
    PictureEstimate channel(const std::string& name) const;

    /// Without the blocks, for a picture that is not uniform.
    PictureEstimate averaged() const;

    /// The whole picture's first channel, under the accelerator that Scrim chooses.
    const Estimate& overall() const { return regions_[0].channels[channels_[0]]; }
    double mean() const { return overall().mean(); }

    /// As for `Estimate`. The precision is asked of the whole picture, which bounds its blocks'.
    testing::AssertionResult agrees_with(double truth, double allowed_bias = default_bias,
                                         double precision = default_precision) const;

    /// Block by block, so `other` must not be averaged unless this is.
    testing::AssertionResult agrees_with(const PictureEstimate& other,
                                         double allowed_bias = default_bias,
                                         double precision = default_precision) const;

private:
    struct Region {
        bool is_brute_force;
        int block;  // -1 for the whole picture.
        std::vector<Estimate> channels;
    };

    void add_regions(Shot shot, const Renderer& render);
    testing::AssertionResult agrees_everywhere(const auto& truth_of, double allowed_bias,
                                               double precision) const;

    std::vector<Region> regions_;
    std::vector<std::string> names_;
    std::vector<int> channels_{0, 1, 2};
};

}  // namespace scrim
