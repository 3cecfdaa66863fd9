#include "core/image/common_formats.h"
#include "core/image/oiio_module/interface.h"
#include "core/io/file.h"

namespace scrim {
namespace {

std::optional<StoredImage> read_plain_exr(const std::string& path) {
    Image image;
    try {
        image = read_exr(path);
    } catch (const InputError&) {
        return std::nullopt;
    }
    const std::vector<std::string> rgb{"B", "G", "R"}, rgba{"A", "B", "G", "R"};
    if (image.channels != rgb && image.channels != rgba) return std::nullopt;
    const int channels = int(image.channels.size());
    for (auto pixel = image.values.begin(); pixel != image.values.end(); pixel += channels)
        std::reverse(pixel, pixel + channels);
    return StoredImage{.width = image.window.width,
                       .height = image.window.height,
                       .channels = channels,
                       .is_float = true,
                       .floats = std::move(image.values)};
}

std::optional<StoredImage> read_common_format(const std::string& path) {
    const std::string extension = extension_of(path);
    if (extension == ".png") return decode_png(read_file(path));
    if (extension == ".jpg" || extension == ".jpeg") return decode_jpeg(read_file(path));
    if (extension == ".hdr") return decode_radiance(read_file(path));
    if (extension == ".exr") return read_plain_exr(path);
    return std::nullopt;
}

}  // namespace

StoredImage read_stored_image(const std::string& path) {
    if (path.empty()) throw InputError({}, "no image is named");
    if (std::optional<StoredImage> image = read_common_format(path)) return std::move(*image);
    const OiioModule& module = oiio();
    try {
        return module.read(path);
    } catch (const std::runtime_error& error) {
        throw InputError({path}, std::string("cannot read the image: ") + error.what());
    }
}

void prepare_display_format(const std::string& path) {
    if (extension_of(path) != ".png") oiio();
}

void write_display_image(const std::string& path, const Image& image) {
    if (extension_of(path) == ".png") return write_file(path, encode_png(image));
    replace_file(path, [&](const std::string& temporary) {
        oiio().write(temporary, image, extension_of(path));
    });
}

}  // namespace scrim
