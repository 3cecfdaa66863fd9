#include "apps/output/image_output.h"

#include "apps/comp/color_layers.h"
#include "apps/output/straight_alpha.h"
#include "core/image/display.h"
#include "core/image/formats.h"
#include "core/io/file.h"
#include "core/io/text.h"

namespace scrim {
namespace {

void check_image_format(const std::string& path, const std::vector<std::string>& more_extensions) {
    std::vector<std::string> extensions{".exr", ".png", ".jpg", ".jpeg", ".tif", ".tiff"};
    extensions.insert(extensions.end(), more_extensions.begin(), more_extensions.end());
    if (std::ranges::count(extensions, extension_of(path)) == 0)
        throw InputError({path},
                         "cannot tell the format; end the name in one of " + join(extensions));
}

}  // namespace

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
    check_image_format(path, more_extensions);
    check_writable(path);
    if (extension_of(path) != ".exr" &&
        std::ranges::count(more_extensions, extension_of(path)) == 0)
        prepare_display_format(path);
}

void write_image(const Context& context, const std::string& path, const Image& image,
                 const OutputSettings& settings) {
    check_image(image);
    check_image_format(path, {});
    if (image.frame.pixel_count() == 0 && extension_of(path) == ".exr")
        throw InputError({path}, "an EXR needs the image's frame; make it the same as its window");
    if (extension_of(path) == ".exr") return write_exr(path, image, settings.precision);
    if (!find_color_channels(image, "") && !image.find_channel("Y"))
        throw InputError({path}, "the image has no beauty to show");
    const bool holds_alpha = !extension_of(path).starts_with(".j");
    const auto shown = [&](const Image& linear) {
        return to_display(beauty_of(linear, holds_alpha, context.color().working_space()),
                          settings.display, context.color());
    };
    write_display_image(path,
                        holds_alpha && image.attributes.contains(adds_light_attribute)
                            ? shown(with_room_for_added_light(image, settings.display.exposure))
                            : shown(image));
}

}  // namespace scrim
