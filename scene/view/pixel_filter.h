#pragma once

#include <functional>

#include "core/plugin/plugin.h"
#include "core/sampling/distribution.h"

namespace scrim {

/// A separable filter that places samples instead of weighing them (Ernst et al. 2006), so that
/// each belongs to one pixel.
class PixelFilter final : public Object {
public:
    struct Sample {
        Vec2 offset;       // From the pixel's centre.
        Mask is_negative;  // It fell on a negative lobe.
    };

    /// `profile` takes the distance from the centre.
    PixelFilter(float radius, const std::function<float(float)>& profile);

    Sample sample(const Vec2& u) const;

    float radius() const { return radius_; }

    /// Along one axis, where it integrates to 1. The offset must be within the radius.
    float weight_at(float offset) const {
        const int last = int(values_.size()) - 1;
        return scale_ * values_[std::clamp(int((offset + radius_) * cells_per_pixel_), 0, last)];
    }

    /// The weight of the negative lobes, where the whole filter weighs 1.
    float negative_weight() const { return negative_weight_; }

private:
    float radius_;
    std::vector<float> values_;
    Distribution cells_;
    float negative_weight_ = 0, cells_per_pixel_ = 0, scale_ = 0;
};

std::shared_ptr<const PixelFilter> make_gaussian_filter(float deviation);

PluginList filter_plugins();

}  // namespace scrim
