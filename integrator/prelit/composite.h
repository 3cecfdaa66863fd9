#pragma once

#include "integrator/film/film.h"
#include "integrator/prelit/accounts.h"

namespace scrim {

/// One pixel of a prelit render, made from its accounts.
///
/// The plate, less its gloss, is scaled by the ratio of the two irradiances. That is the albedo
/// estimate times the relit one, so the layers only have to be weighed. Where the albedo is
/// bounded, the light that it leaves unexplained stays as it is.
class Composite {
public:
    using Weights = std::array<Color<double>, int(Account::count)>;

    Composite(const Film& film, size_t pixel);

    // The layer at `channel` of an account; 0 is the total. One of each set `takes_rest`.
    Rgbf relit(int channel = 0, bool takes_rest = true) const;
    Rgbf photographed(int channel = 0, bool takes_rest = true) const;

    Rgbf multiplier() const;
    Rgbf synthetic() const { return Rgbf(mean_at(channels_.of(Account::synthetic))); }
    float synthetic_alpha() const;

    /// Premultiplied by the share of the pixel that stand-ins take.
    Rgbf albedo() const;

    /// How much of each account's error reaches the pixel.
    Weights error_weights() const;

private:
    Color<double> mean_at(int channel) const;

    const Film& film_;
    size_t pixel_;
    PrelitChannels channels_;
    Color<double> albedo_, extra_share_, unexplained_, hidden_;
};

/// The share of the stand-ins' pixels that are brighter than the real lights could make them.
double share_of_albedo_above_one(const Film& film);

}  // namespace scrim
