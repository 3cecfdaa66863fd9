#include "core/image/embedded.h"

#include <turbojpeg.h>
#include <webp/decode.h>

#include <memory>
#include <stdexcept>

#include "core/image/common_formats.h"

namespace scrim {
namespace {

ImageHeader inspect_png(std::string_view file) {
    constexpr uint32_t alpha_bit = 4;
    const bool has_alpha =
        (integer_at(file, 25, 1) & alpha_bit) != 0 || png_chunks(file).contains("tRNS");
    return {int(integer_at(file, 16, 4)), int(integer_at(file, 20, 4)), has_alpha ? 4 : 3,
            integer_at(file, 24, 1) > 8};
}

ImageHeader inspect_jpeg(std::string_view file) {
    const std::unique_ptr<void, decltype(&tjDestroy)> decoder(tjInitDecompress(), tjDestroy);
    ImageHeader header{.channels = 3};
    int subsampling = 0, color_space = 0;
    tjDecompressHeader3(decoder.get(), reinterpret_cast<const unsigned char*>(file.data()),
                        file.size(), &header.width, &header.height, &subsampling, &color_space);
    return header;
}

ImageHeader inspect_webp(std::string_view file) {
    WebPBitstreamFeatures features{};
    WebPGetFeatures(reinterpret_cast<const uint8_t*>(file.data()), file.size(), &features);
    return {features.width, features.height, features.has_alpha != 0 ? 4 : 3};
}

struct EmbeddedFormat {
    ImageHeader (*inspect)(std::string_view);
    std::optional<StoredImage> (*decode)(std::string_view);
};

EmbeddedFormat format_of(std::string_view file) {
    if (file.starts_with("\x89PNG")) return {inspect_png, decode_png};
    if (file.starts_with("\xff\xd8")) return {inspect_jpeg, decode_jpeg};
    if (file.starts_with("RIFF")) return {inspect_webp, decode_webp};
    throw std::runtime_error("it is no PNG, JPEG or WebP");
}

}  // namespace

ImageHeader inspect_embedded_image(std::string_view file) {
    ImageHeader header = format_of(file).inspect(file);
    if (header.width <= 0 || header.height <= 0) throw std::runtime_error("its header is damaged");
    return header;
}

StoredImage decode_embedded_image(std::string_view file) {
    std::optional<StoredImage> image = format_of(file).decode(file);
    if (!image) throw std::runtime_error("it is damaged, or in CMYK");
    image->tags = {};
    image->orientation = 1;
    image->pixel_aspect = 1;
    return std::move(*image);
}

}  // namespace scrim
