#pragma once

#include "integrator/film.h"

namespace scrim {

/// Throws InputError unless the format is one that we write and the file can be created.
void check_image_output(const std::string& path);

/// Linear light for an EXR; through the film's display curve for the other formats.
void write_image(const std::string& path, const Film& film, const FilmSettings& settings);

}  // namespace scrim
