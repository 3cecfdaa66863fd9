#pragma once

#include "apps/cli/flags.h"
#include "integrator/aov/develop.h"

namespace scrim {

/// How light is shown in outputs that are meant for a screen.
struct ViewOptions {
    std::optional<float> exposure;
    std::string name;
};

void add_view_flags(Flags& flags, ViewOptions& options);

/// Throws InputError if two outputs are one file, or one of them is an input. Any may be empty.
void check_names_differ(const std::vector<std::string>& outputs,
                        const std::vector<std::string>& inputs, const std::string& reader);

/// Throws InputError unless `path` is empty, or names an HTML file that can be created.
void check_page_output(const std::string& path);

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

/// The same, for what `develop_all` gave.
void write_image(const std::string& path, Image image, const FilmSettings& settings);

/// Whether this display format has room for alpha.
bool holds_alpha(const std::string& path);

}  // namespace scrim
