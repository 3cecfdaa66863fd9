#pragma once

#include "integrator/film/film.h"

namespace scrim {

/// Of each pixel's value, from the runs of samples that the film's layout collected.
std::vector<Rgbf> estimate_variances(const Film& film);

/// The same in two steps, since a shard has only some of the neighbours that the second needs.
struct LoneVariance {
    Rgbf variance;
    std::array<float, 3> spreads;
};

std::vector<LoneVariance> lone_variances(const Film& film);
std::vector<Rgbf> pooled_variances(std::span<const LoneVariance> pixels, const Window& window);

}  // namespace scrim
