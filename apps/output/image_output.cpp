#include "apps/output/image_output.h"

#include "apps/comp/color_layers.h"
#include "core/image/color_management.h"
#include "core/io/file.h"
#include "core/io/text.h"

namespace scrim {

void add_view_flags(Flags& flags, ViewOptions& options) {
    flags.number("--exposure", "STOPS", options.exposure, "Brighten every output but an EXR");
    flags.text("--view", "NAME", options.name, "srgb or filmic; with $OCIO, one of its config's");
}

void check_names_differ(const std::vector<std::string>& outputs,
                        const std::vector<std::string>& inputs, const std::string& reader) {
    std::vector<std::string> taken;
    for (const std::string& path : outputs) {
        if (path.empty()) continue;
        const auto is_this_file = [&](const std::string& other) {
            return is_same_file(path, other);
        };
        if (std::ranges::any_of(inputs, is_this_file))
            throw InputError({path}, reader + " reads this file; write to another name");
        if (std::ranges::any_of(taken, is_this_file))
            throw InputError({path},
                             "this file is named twice; give each output a name of its own");
        taken.push_back(path);
    }
}

void check_page_output(const std::string& path) {
    if (path.empty()) return;
    if (extension_of(path) != ".html" && extension_of(path) != ".htm")
        throw InputError({path}, "a report is a page; end its name in .html");
    check_writable(path);
}

void check_image_output(const std::string& path, const std::vector<std::string>& more_extensions) {
    std::vector<std::string> extensions{".exr", ".png", ".jpg", ".jpeg", ".tif", ".tiff"};
    const bool needs_module =
        std::count(extensions.begin() + 1, extensions.end(), extension_of(path)) > 0;
    extensions.insert(extensions.end(), more_extensions.begin(), more_extensions.end());
    if (std::ranges::find(extensions, extension_of(path)) == extensions.end()) {
        throw InputError({path},
                         "cannot tell the format; end the name in one of " + join(extensions));
    }
    check_writable(path);
    if (needs_module) prepare_display_format(path);
}

void apply_view_flags(const ViewOptions& flags, const std::vector<std::string>& outputs,
                      Display& display) {
    const auto is_for_screen = [](const std::string& path) {
        return !path.empty() && extension_of(path) != ".exr";
    };
    if (std::ranges::none_of(outputs, is_for_screen)) {
        if (!flags.exposure && flags.name.empty()) return;
        throw InputError({flags.exposure ? "--exposure" : "--view"},
                         "an EXR stays linear, and no other output is asked for, such as a .png");
    }
    const float exposure = flags.exposure.value_or(display.exposure);
    if (!(std::abs(exposure) <= 100))
        throw InputError({"--exposure"}, "expected -100 to 100 stops");
    if (!flags.name.empty()) display = {.view = flags.name};
    display.exposure = exposure;

    // A view may fail only when it is used, which must not be after a render.
    to_display({.window = {0, 0, 1, 1}, .channels = {"Y"}, .values = {1}}, display);
}

void write_image(const std::string& path, const Film& film, const Shot& shot) {
    using Channels = FilmSettings::Channels;
    const FilmSettings& settings = shot.sensor.film;
    if (extension_of(path) == ".exr") return write_image(path, develop_all(film, shot), settings);
    const Channels shown = settings.channels == Channels::xyz ? Channels::rgb : settings.channels;
    write_image(path, film.develop(shown, settings.has_alpha), settings);
}

void write_image(const std::string& path, Image image, const FilmSettings& settings) {
    label_as_working_space(image);
    if (extension_of(path) == ".exr") return write_exr(path, image, settings.precision);
    write_display_image(path, to_display(beauty_of(image, holds_alpha(path)), settings.display));
}

bool holds_alpha(const std::string& path) { return !extension_of(path).starts_with(".j"); }

}  // namespace scrim
