#include "apps/image_output.h"

#include "core/image/color_management.h"
#include "core/io/file.h"
#include "core/io/text.h"

namespace scrim {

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
    const bool is_exr = extension_of(path) == ".exr";
    Image linear = is_exr ? develop_all(film, shot)
                          : film.develop(settings.channels == Channels::xyz ? Channels::rgb
                                                                            : settings.channels,
                                         settings.has_alpha && holds_alpha(path));
    label_as_working_space(linear);
    if (is_exr) return write_exr(path, linear, settings.precision);
    write_display_image(path, to_display(linear, settings.display));
}

bool holds_alpha(const std::string& path) { return !extension_of(path).starts_with(".j"); }

}  // namespace scrim
