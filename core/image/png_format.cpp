#include <spng.h>

#include <cmath>
#include <memory>
#include <stdexcept>

#include "core/image/common_formats.h"
#include "core/image/icc.h"

namespace scrim {
namespace {

using PngContext = std::unique_ptr<spng_ctx, decltype(&spng_ctx_free)>;

void check_png(int status) {
    if (status != 0) throw std::runtime_error(spng_strerror(status));
}

/// In the order of precedence that the specification gives.
ColorTags png_tags(spng_ctx* decoder, std::string_view cicp) {
    if (cicp.size() == 4)
        return tags_of_code_points(uint8_t(cicp[0]), uint8_t(cicp[1]), cicp[3] == 1);
    if (spng_iccp profile{}; spng_get_iccp(decoder, &profile) == 0)
        return {.icc_profile = {profile.profile, profile.profile_len}};
    if (uint8_t intent = 0; spng_get_srgb(decoder, &intent) == 0) return {srgb_gamma};
    ColorTags tags;
    // The specification has writers of sRGB give 1 / 2.2, and many leave out the sRGB chunk.
    if (double exponent = 0; spng_get_gama(decoder, &exponent) == 0 && exponent > 0)
        tags.gamma = std::abs(exponent - 1 / 2.2) < 1e-3 ? srgb_gamma : float(1 / exponent);
    if (spng_chrm xy{}; spng_get_chrm(decoder, &xy) == 0) {
        tags.primaries = {{float(xy.red_x), float(xy.red_y)},
                          {float(xy.green_x), float(xy.green_y)},
                          {float(xy.blue_x), float(xy.blue_y)},
                          {float(xy.white_point_x), float(xy.white_point_y)}};
    }
    return tags;
}

void read_deep_pixels(spng_ctx* decoder, StoredImage& image) {
    std::vector<std::array<uint16_t, 4>> pixels(size_t(image.width) * image.height);
    check_png(spng_decode_image(decoder, pixels.data(), pixels.size() * sizeof pixels[0],
                                SPNG_FMT_RGBA16, SPNG_DECODE_TRNS));
    image.floats.reserve(pixels.size() * image.channels);
    for (const auto& pixel : pixels) {
        for (int channel = 0; channel < image.channels; ++channel)
            image.floats.push_back(float(pixel[channel]) / 65535);
    }
}

void tag_png(spng_ctx* encoder, float gamma, std::string& profile) {
    if (gamma == srgb_gamma) return check_png(spng_set_srgb(encoder, 0));
    check_png(spng_set_gama(encoder, 1.0 / gamma));
    spng_iccp chunk{"Rec. 709", profile.size(), profile.data()};
    check_png(spng_set_iccp(encoder, &chunk));
}

}  // namespace

std::map<std::string_view, std::string_view> png_chunks(std::string_view file) {
    std::map<std::string_view, std::string_view> chunks;
    for (size_t at = 8; at + 12 <= file.size(); at += 12 + size_t(integer_at(file, at, 4)))
        chunks.try_emplace(file.substr(at + 4, 4), file.substr(at + 8, integer_at(file, at, 4)));
    return chunks;
}

std::optional<StoredImage> decode_png(std::string_view file) {
    const PngContext decoder(spng_ctx_new(0), spng_ctx_free);
    spng_ihdr header{};
    check_png(spng_set_png_buffer(decoder.get(), file.data(), file.size()));
    check_image_size(integer_at(file, 16, 4), integer_at(file, 20, 4), file.size());
    check_png(spng_get_ihdr(decoder.get(), &header));
    spng_trns transparency{};
    const bool has_alpha = header.color_type == SPNG_COLOR_TYPE_GRAYSCALE_ALPHA ||
                           header.color_type == SPNG_COLOR_TYPE_TRUECOLOR_ALPHA ||
                           spng_get_trns(decoder.get(), &transparency) == 0;
    const bool is_grey =
        header.color_type == SPNG_COLOR_TYPE_GRAYSCALE && !has_alpha && header.bit_depth >= 8;
    StoredImage image{{int(header.width), int(header.height), is_grey ? 1 : has_alpha ? 4 : 3}};
    auto chunks = png_chunks(file);
    image.tags = png_tags(decoder.get(), chunks["cICP"]);
    if (chunks.contains("eXIf")) read_exif(chunks["eXIf"], image);
    if (spng_phys density{}; spng_get_phys(decoder.get(), &density) == 0)
        image.pixel_aspect = float(density.ppu_y) / float(density.ppu_x);

    try {
        if (header.bit_depth > 8) {
            read_deep_pixels(decoder.get(), image);
            return image;
        }
        image.bytes.resize(size_t(image.width) * image.height * image.channels);
        const int layout = is_grey ? SPNG_FMT_G8 : has_alpha ? SPNG_FMT_RGBA8 : SPNG_FMT_RGB8;
        check_png(spng_decode_image(decoder.get(), image.bytes.data(), image.bytes.size(), layout,
                                    SPNG_DECODE_TRNS));
        return image;
    } catch (const std::runtime_error&) {
        if (!chunks.contains("IEND")) throw std::runtime_error("it is cut off");
        return std::nullopt;  // libpng forgives more.
    }
}

std::string encode_png(const Image& image, std::optional<float> gamma) {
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
    std::string profile = make_icc_profile(gamma, image.channels.size());
    const PngContext encoder(spng_ctx_new(SPNG_CTX_ENCODER), spng_ctx_free);
    check_png(spng_set_option(encoder.get(), SPNG_ENCODE_TO_BUFFER, 1));
    check_png(spng_set_ihdr(encoder.get(), &header));
    if (gamma) tag_png(encoder.get(), *gamma, profile);
    check_png(spng_encode_image(encoder.get(), bytes.data(), bytes.size(), SPNG_FMT_PNG,
                                SPNG_ENCODE_FINALIZE));
    size_t size = 0;
    int status = 0;
    const std::unique_ptr<void, decltype(&std::free)> file(
        spng_get_png_buffer(encoder.get(), &size, &status), std::free);
    check_png(status);
    return {static_cast<const char*>(file.get()), size};
}

}  // namespace scrim
