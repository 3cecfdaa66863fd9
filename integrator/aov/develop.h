#pragma once

#include "integrator/film/film.h"
#include "scene/shot.h"

namespace scrim {

/// The beauty, with every AOV that the shot asked for and a header that describes the render.
Image develop_all(const Film& film, const Shot& shot);

}  // namespace scrim
