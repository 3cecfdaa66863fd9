#pragma once

#include "integrator/film/film.h"
#include "scene/shot.h"

namespace scrim {

/// The beauty, with every AOV that the shot asked for and a header that describes the render.
Image develop_all(const Film& film, const Shot& shot);

/// Writes the camera and the settings into the header.
void describe_render(const Shot& shot, Image& image);

}  // namespace scrim
