#pragma once

#include "integrator/film/film.h"
#include "integrator/prelit/prelit_layout.h"

namespace scrim {

/// One pixel of a prelit render, made from its accumulators.
///
/// The plate, less its gloss, is scaled by the ratio of the two irradiances. That is the albedo
/// estimate times the relit one, so the AOVs only have to be weighed. Where the albedo is
/// bounded, the light that it leaves unexplained stays as it is.
class Composite {
public:
    using Weights = std::array<Color<double>, int(Accumulator::count)>;

    Composite(const Film& film, size_t pixel);

    // The AOV at `channel` of an accumulator; 0 is the total. One of each set `takes_rest`.
    Rgbf relit(int channel = 0, bool takes_rest = true) const;
    Rgbf photographed(int channel = 0, bool takes_rest = true) const;

    Rgbf multiplier() const;
    Rgbf synthetic() const { return Rgbf(mean_at(channels_.of(Accumulator::synthetic))); }
    float synthetic_alpha() const;

    /// Premultiplied by the fraction of the pixel that proxies take.
    Rgbf albedo() const;

    /// How much of each accumulator's error reaches the pixel.
    Weights error_weights() const;

private:
    Color<double> mean_at(int channel) const;

    const Film& film_;
    size_t pixel_;
    PrelitLayout channels_;
    Color<double> albedo_, extra_fraction_, unexplained_, hidden_;
};

/// The fraction of the proxies' pixels that are brighter than the real lights could make them.
double share_of_albedo_above_one(const Film& film);

}  // namespace scrim
