#include <fstream>

#include "core/image/common_formats.h"
#include "core/image/icc.h"
#include "core/image/oiio_module/interface.h"
#include "core/io/file.h"

namespace scrim {
namespace {

/// By default, enough to tell its format by, whatever it is named.
std::string start_of_file(const std::string& path, size_t bytes = 12) {
    std::string start(bytes, '\0');
    std::ifstream(path, std::ios::binary).read(start.data(), std::ssize(start));
    return start;
}

std::optional<StoredImage> read_common_format(const std::string& path) {
    const std::string start = start_of_file(path);
    if (start.starts_with("\x89PNG")) return decode_png(read_file(path));
    if (start.starts_with("\xff\xd8")) return decode_jpeg(read_file(path));
    if (start.starts_with("#?")) return decode_radiance(read_file(path));
    if (start.starts_with("RIFF") && start.ends_with("WEBP")) return decode_webp(read_file(path));
    return std::nullopt;
}

/// Takes out what makes no sense, and puts the rest in its simplest form.
void tidy_header(ImageHeader& header) {
    if (header.orientation < 1 || header.orientation > 8) header.orientation = 1;
    if (!(header.pixel_aspect > 0 && header.pixel_aspect < infinity)) header.pixel_aspect = 1;
    simplify_icc_profile(header);
    std::optional<Chromaticities>& primaries = header.tags.primaries;
    for (const Chromaticities& standard : {rec709, cie_xyz}) {
        if (primaries && are_alike(*primaries, standard)) primaries = standard;
    }
    if (primaries && !is_invertible(conversion_matrix(*primaries, rec709))) {
        primaries.reset();
        header.tags.unsupported = "primaries that span no colour space";
    }
}

void turn_upright(StoredImage& image) {
    const int orientation = std::exchange(image.orientation, 1);
    if (orientation == 1) return;
    // Whether the stored rows are columns, and which way the stored axes run.
    const bool transposes = orientation > 4;
    const bool reverses_x = orientation == 2 || orientation == 3 || orientation > 6;
    const bool reverses_y =
        orientation == 3 || orientation == 4 || orientation == 6 || orientation == 7;
    const size_t width = image.width, height = image.height, channels = image.channels;
    const auto turn = [&]<class T>(std::vector<T>& values) {
        std::vector<T> turned(values.size());
        for (size_t pixel = 0; pixel < values.size() / channels; ++pixel) {
            const size_t x = reverses_x ? width - 1 - pixel % width : pixel % width;
            const size_t y = reverses_y ? height - 1 - pixel / width : pixel / width;
            std::copy_n(&values[pixel * channels], channels,
                        &turned[(transposes ? x * height + y : y * width + x) * channels]);
        }
        values = std::move(turned);
    };
    turn(image.bytes);
    turn(image.floats);
    if (!transposes) return;
    std::swap(image.width, image.height);
    image.pixel_aspect = 1 / image.pixel_aspect;
}

StoredImage read_whole_image(const std::string& path) {
    if (std::optional<StoredImage> image = read_common_format(path)) return std::move(*image);
    std::unique_ptr<ImageReader> reader = open_in_parts(path);
    if (!reader) {
        reader = oiio().open(path);
        read_unreported_fields(start_of_file(path, 1 << 16), reader->header);
    }
    const Window& whole = reader->levels.front();
    if (whole.pixel_count() > max_image_pixels)
        throw std::runtime_error(implausible_size(whole.width, whole.height));
    return reader->read(0, whole);
}

}  // namespace

std::unique_ptr<ImageReader> open_in_parts(const std::string& path) {
    const std::string start = start_of_file(path);
    const bool is_exr = start.starts_with("v/1\1");
    if (!is_exr && !start.starts_with("II") && !start.starts_with("MM")) return nullptr;
    std::unique_ptr<ImageReader> reader =
        reading_image(path, [&] { return is_exr ? open_exr(path) : oiio().open(path); });
    tidy_header(reader->header);
    return reader;
}

StoredImage read_stored_image(const std::string& path) {
    if (path.empty()) throw InputError({}, "no image is named");
    StoredImage image = reading_image(path, [&] { return read_whole_image(path); });
    tidy_header(image);
    turn_upright(image);
    return image;
}

void prepare_display_format(const std::string& path) {
    if (extension_of(path) != ".png") oiio();
}

void write_display_image(const std::string& path, const Image& image) {
    std::optional<float> gamma;
    if (const auto entry = image.attributes.find(gamma_attribute); entry != image.attributes.end())
        gamma = std::get<float>(entry->second);
    if (extension_of(path) == ".png") return write_file(path, encode_png(image, gamma));
    replace_file(path, [&](const std::string& temporary) {
        oiio().write(temporary, image, extension_of(path),
                     make_icc_profile(gamma, image.channels.size()));
    });
}

}  // namespace scrim
