#include "core/image/texels.h"

#include "core/image/color_management.h"
#include "core/image/formats.h"
#include "core/io/error.h"

namespace scrim {
namespace {

/// Kodak's curve for scanned film: of 1,023 codes, black is at 95 and white at 685.
float decode_cineon(float code) {
    const auto exposure = [](float ten_bits) { return std::pow(10.F, (ten_bits - 685) / 300); };
    return (exposure(1023 * code) - exposure(95)) / (1 - exposure(95));
}

float decode(float code, const Encoding& encoding, bool is_float) {
    using enum Encoding::Curve;
    const bool is_alpha = encoding.only_channel == 3;
    if (encoding.curve == power) return std::pow(std::max(code, 0.F), encoding.gamma);
    if (encoding.curve == cineon) return decode_cineon(code);
    if (encoding.curve == linear || (encoding.curve == by_format && (is_float || is_alpha)))
        return code;
    return decode_srgb(code);
}

/// Which of the file's channels give red, green and blue.
std::array<int, 3> source_channels(const StoredImage& file, int only_channel,
                                   const std::string& path) {
    const bool is_grey = file.channels < 3;
    if (only_channel < 0) return is_grey ? std::array{0, 0, 0} : std::array{0, 1, 2};
    if (only_channel == 3 && file.channels % 2 != 0)
        throw InputError({path}, "the image has no alpha channel");
    const int channel = is_grey ? only_channel / 3 : only_channel;
    return {channel, channel, channel};
}

bool is_managed(const Encoding& encoding) {
    return encoding.curve == Encoding::Curve::by_format && encoding.only_channel != 3 &&
           is_color_managed();
}

std::vector<Rgbf> managed_colors(const StoredImage& file, const Encoding& encoding,
                                 const std::string& path) {
    const auto code = [&](size_t i) {
        return file.bytes.empty() ? file.floats[i] : float(file.bytes[i]) / 255;
    };
    const auto [red, green, blue] = source_channels(file, -1, path);
    std::vector<Rgbf> colors(size_t(file.width) * file.height);
    for (size_t texel = 0; texel < colors.size(); ++texel) {
        const size_t i = texel * file.channels;
        colors[texel] = {code(i + red), code(i + green), code(i + blue)};
    }
    convert_texture(colors, encoding.color_space, path);
    if (encoding.only_channel < 0) return colors;
    for (Rgbf& color : colors)
        color = Rgbf(std::array{color.r, color.g, color.b}[encoding.only_channel]);
    return colors;
}

}  // namespace

Texels::Texels(const std::string& path, const Encoding& encoding) {
    const StoredImage file = read_stored_image(path);
    width_ = file.width;
    height_ = file.height;
    if (is_managed(encoding)) {
        colors_ = managed_colors(file, encoding, path);
        return;
    }
    const auto [red, green, blue] = source_channels(file, encoding.only_channel, path);

    for (size_t code = 0; code < byte_values_.size(); ++code) {
        byte_values_[code] = decode(float(code) / 255, encoding, false);
    }
    bytes_.reserve(file.bytes.size() / file.channels);
    for (size_t i = 0; i < file.bytes.size(); i += file.channels) {
        bytes_.push_back(file.bytes[i + red] | (file.bytes[i + green] << 8) |
                         (file.bytes[i + blue] << 16));
    }

    colors_.reserve(file.floats.size() / file.channels);
    for (size_t i = 0; i < file.floats.size(); i += file.channels) {
        const Rgbf codes(file.floats[i + red], file.floats[i + green], file.floats[i + blue]);
        colors_.push_back(
            per_channel([&](float code) { return decode(code, encoding, file.is_float); }, codes));
    }
}

int Texels::make_finite() {
    const auto is_whole = [](const Rgbf& color) { return std::isfinite(mean(color)); };
    float brightest = 1;
    for (const Rgbf& color : colors_) {
        if (is_whole(color)) brightest = std::max(brightest, max_channel(color));
    }
    const auto broken = int(colors_.size() - std::ranges::count_if(colors_, is_whole));
    for (Rgbf& color : colors_) {
        color = per_channel([&](float x) { return std::isfinite(x) ? x
                                                  : x > 0          ? brightest
                                                                   : 0; },
                            color);
    }
    return broken;
}

Rgbf Texels::at(int x, int y) const {
    const size_t index = size_t(y) * width_ + x;
    if (bytes_.empty()) return colors_[index];
    const int32_t packed = bytes_[index];
    return {byte_values_[packed & 0xff], byte_values_[(packed >> 8) & 0xff],
            byte_values_[packed >> 16]};
}

Rgbf Texels::average() const {
    Rgbf sum(0);
    for (int y = 0; y < height_; ++y) {
        Rgbf row(0);
        for (int x = 0; x < width_; ++x) row += at(x, y);
        sum += row / float(width_);
    }
    return sum / float(height_);
}

}  // namespace scrim
