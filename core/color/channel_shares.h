#pragma once

#include "core/color/rgb.h"

namespace scrim {

/// For a decision that each channel would take differently. One channel takes it, picked by its
/// share of the light, and all three weigh it by one-sample MIS (Chiang, Kutz and Burley 2016).
class ChannelShares {
public:
    explicit ChannelShares(const Rgb& light)
        : shares_(per_channel([](Float c) { return abs(c); }, light)) {
        shares_ *= 1 / (shares_.r + shares_.g + shares_.b);
    }

    Float pick(const Rgb& values, Float u) const {
        return select(u < shares_.r, values.r,
                      select(u < shares_.r + shares_.g, values.g, values.b));
    }

    /// The density of an outcome, from that which each channel gives it.
    Float mix(const Rgb& densities) const {
        return shares_.r * densities.r + shares_.g * densities.g + shares_.b * densities.b;
    }

private:
    Rgb shares_;
};

}  // namespace scrim
