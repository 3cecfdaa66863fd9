#pragma once

#include "integrator/film.h"

namespace scrim {

/// Of each pixel's value, from the runs of samples that the film's plan collected.
std::vector<Rgbf> estimate_variances(const Film& film);

}  // namespace scrim
