#include "core/image/decoder.h"

#include "core/runtime/diagnostics.h"

namespace scrim {
namespace {

/// Kodak's curve for scanned film: of 1,023 codes, black is at 95 and white at 685.
float decode_cineon(float code) {
    const auto exposure = [](float ten_bits) { return std::pow(10.F, (ten_bits - 685) / 300); };
    return (exposure(1023 * code) - exposure(95)) / (1 - exposure(95));
}

std::array<int, 3> source_channels(const StoredImage& file, int only_channel,
                                   const std::string& path) {
    const bool is_grey = file.channels < 3;
    if (only_channel < 0) return is_grey ? std::array{0, 0, 0} : std::array{0, 1, 2};
    if (only_channel == 3 && file.channels % 2 != 0)
        throw InputError({path}, "the image has no alpha channel");
    const int channel = is_grey ? only_channel / 3 : only_channel;
    return {channel, channel, channel};
}

}  // namespace

Decoder::Decoder(const StoredImage& file, const Encoding& encoding, const std::string& path,
                 const ColorConfig& config)
    : encoding_(encoding), is_float_(file.is_float) {
    if (encoding.curve == Encoding::Curve::by_format && encoding.only_channel != 3 &&
        config.is_managed())
        conversion_ = config.texture_conversion(encoding.color_space, path);
    channels_ = source_channels(file, is_managed() ? -1 : encoding.only_channel, path);
}

float Decoder::decode(float code) const {
    using enum Encoding::Curve;
    const bool is_alpha = encoding_.only_channel == 3;
    if (encoding_.curve == power) return std::pow(std::max(code, 0.F), encoding_.gamma);
    if (encoding_.curve == cineon) return decode_cineon(code);
    if (encoding_.curve == linear || (encoding_.curve == by_format && (is_float_ || is_alpha)))
        return code;
    return decode_srgb(code);
}

void Decoder::decode(std::span<Rgbf> codes) const {
    if (!is_managed()) {
        for (Rgbf& color : codes)
            color = per_channel([&](float code) { return decode(code); }, color);
        return;
    }
    conversion_(codes);
    if (encoding_.only_channel < 0) return;
    for (Rgbf& color : codes)
        color = Rgbf(std::array{color.r, color.g, color.b}[encoding_.only_channel]);
}

}  // namespace scrim
