#pragma once

#include "core/color/color_curve.h"
#include "core/math/table.h"
#include "scrim/image.h"

namespace scrim {

/// Draws a wavelength in proportion to how much the three channels see of it.
class WavelengthSampler {
public:
    struct Key {
        std::optional<Chromaticities> primaries;

        bool operator==(const Key&) const = default;
    };

    explicit WavelengthSampler(const Key& key);

    /// For a uniform number.
    Float nanometres(Float u) const { return nanometres_({u}); }

    /// The colour of that wavelength. It is never negative, and each channel's mean is 1.
    Rgb weight(Float u) const { return hues_(u) * gains_; }

private:
    struct Quantiles;
    explicit WavelengthSampler(const Quantiles& quantiles);

    Table<1> nanometres_;
    ColorCurve hues_;
    Rgbf gains_;
};

}  // namespace scrim
