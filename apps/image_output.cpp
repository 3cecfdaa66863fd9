#include "apps/image_output.h"

#include "core/io/file.h"
#include "core/io/text.h"

namespace scrim {

void check_image_output(const std::string& path) {
    const std::vector<std::string> extensions{".exr", ".png", ".jpg", ".jpeg", ".tif", ".tiff"};
    if (std::ranges::find(extensions, extension_of(path)) == extensions.end()) {
        throw InputError({path},
                         "cannot tell the format; end the name in one of " + join(extensions));
    }
    check_writable(path);
    if (extension_of(path) != ".exr") prepare_display_formats();
}

void write_image(const std::string& path, const Film& film, const FilmSettings& settings) {
    using Channels = FilmSettings::Channels;
    const std::string extension = extension_of(path);
    if (extension == ".exr")
        return write_exr(path, film.develop(settings.channels, settings.has_alpha),
                         settings.precision);
    const bool is_jpeg = extension.starts_with(".j");
    const Image linear =
        film.develop(settings.channels == Channels::xyz ? Channels::rgb : settings.channels,
                     settings.has_alpha && !is_jpeg);
    write_display_image(path, to_display(linear, settings.display));
}

}  // namespace scrim
