#pragma once

#include "integrator/film/film.h"
#include "scrim/deep_image.h"

namespace scrim {

/// Flattened, it is the film's beauty with its alpha. The layout must be deep.
DeepImage develop_deep(const Film& film);

}  // namespace scrim
