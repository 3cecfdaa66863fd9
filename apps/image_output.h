#pragma once

#include "apps/commands.h"
#include "integrator/layers/develop.h"

namespace scrim {

/// Throws InputError unless the format is one that we write and the file can be created.
/// `more_extensions` are those that the caller writes itself.
void check_image_output(const std::string& path,
                        const std::vector<std::string>& more_extensions = {});

/// Throws InputError if none of `outputs` would show the flags, or if the view does not work.
void apply_view_flags(const ViewOptions& flags, const std::vector<std::string>& outputs,
                      Display& display);

/// Linear light and all layers for an EXR; the beauty through the film's display curve for the
/// other formats.
void write_image(const std::string& path, const Film& film, const Shot& shot);

/// Whether this display format has room for alpha.
bool holds_alpha(const std::string& path);

}  // namespace scrim
