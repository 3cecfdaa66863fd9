#include "core/image/common_formats.h"

#include <spng.h>
#include <turbojpeg.h>

#include <cmath>
#include <memory>
#include <stdexcept>

namespace scrim {
namespace {

using PngContext = std::unique_ptr<spng_ctx, decltype(&spng_ctx_free)>;

/// Returns false if the image is too large.
bool make_room(StoredImage& image, size_t file_bytes) {
    const size_t pixels = size_t(image.width) * size_t(image.height);
    if (!is_plausible_size(image.width, image.height, file_bytes)) return false;
    image.bytes.resize(pixels * image.channels);
    return true;
}

void check_encoding(int status) {
    if (status != 0) throw std::runtime_error(spng_strerror(status));
}

}  // namespace

std::optional<StoredImage> decode_jpeg(std::string_view file) {
    const std::unique_ptr<void, decltype(&tjDestroy)> decoder(tjInitDecompress(), tjDestroy);
    const auto* bytes = reinterpret_cast<const unsigned char*>(file.data());
    StoredImage image{.channels = 3};
    int subsampling = 0;
    int color_space = 0;
    if (tjDecompressHeader3(decoder.get(), bytes, file.size(), &image.width, &image.height,
                            &subsampling, &color_space) != 0 ||
        !make_room(image, file.size()) ||
        tjDecompress2(decoder.get(), bytes, file.size(), image.bytes.data(), 0, 0, 0, TJPF_RGB,
                      TJFLAG_STOPONWARNING) != 0)
        return std::nullopt;
    return image;
}

std::optional<StoredImage> decode_png(std::string_view file) {
    const PngContext decoder(spng_ctx_new(0), spng_ctx_free);
    spng_ihdr header{};
    if (spng_set_png_buffer(decoder.get(), file.data(), file.size()) != 0 ||
        spng_get_ihdr(decoder.get(), &header) != 0 || header.bit_depth > 8)
        return std::nullopt;
    spng_trns transparency{};
    const bool has_alpha = header.color_type == SPNG_COLOR_TYPE_GRAYSCALE_ALPHA ||
                           header.color_type == SPNG_COLOR_TYPE_TRUECOLOR_ALPHA ||
                           spng_get_trns(decoder.get(), &transparency) == 0;
    const bool is_grey = header.color_type == SPNG_COLOR_TYPE_GRAYSCALE && !has_alpha;
    StoredImage image{.width = int(header.width),
                      .height = int(header.height),
                      .channels = is_grey     ? 1
                                  : has_alpha ? 4
                                              : 3};
    const int layout = is_grey ? SPNG_FMT_G8 : has_alpha ? SPNG_FMT_RGBA8 : SPNG_FMT_RGB8;
    if ((is_grey && header.bit_depth < 8) || !make_room(image, file.size()) ||
        spng_decode_image(decoder.get(), image.bytes.data(), image.bytes.size(), layout,
                          SPNG_DECODE_TRNS) != 0)
        return std::nullopt;
    return image;
}

std::string encode_png(const Image& image) {
    std::vector<uint8_t> bytes(image.values.size());
    std::ranges::transform(image.values, bytes.begin(), [](float value) {
        return value > 0 ? uint8_t(std::lround(255 * std::min(value, 1.F))) : uint8_t{0};
    });
    constexpr std::array types{SPNG_COLOR_TYPE_GRAYSCALE, SPNG_COLOR_TYPE_GRAYSCALE_ALPHA,
                               SPNG_COLOR_TYPE_TRUECOLOR, SPNG_COLOR_TYPE_TRUECOLOR_ALPHA};
    spng_ihdr header{.width = uint32_t(image.window.width),
                     .height = uint32_t(image.window.height),
                     .bit_depth = 8,
                     .color_type = uint8_t(types.at(image.channels.size() - 1))};
    const PngContext encoder(spng_ctx_new(SPNG_CTX_ENCODER), spng_ctx_free);
    check_encoding(spng_set_option(encoder.get(), SPNG_ENCODE_TO_BUFFER, 1));
    check_encoding(spng_set_ihdr(encoder.get(), &header));
    check_encoding(spng_set_srgb(encoder.get(), 0));
    check_encoding(spng_encode_image(encoder.get(), bytes.data(), bytes.size(), SPNG_FMT_PNG,
                                     SPNG_ENCODE_FINALIZE));
    size_t size = 0;
    int status = 0;
    const std::unique_ptr<void, decltype(&std::free)> file(
        spng_get_png_buffer(encoder.get(), &size, &status), std::free);
    check_encoding(status);
    return {static_cast<const char*>(file.get()), size};
}

}  // namespace scrim
