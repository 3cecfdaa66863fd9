#pragma once

#include "core/image/color_config.h"
#include "core/image/formats.h"

namespace scrim {

/// How the numbers in an image file stand for light.
struct Encoding {
    enum class Curve { by_format, linear, srgb, cineon, power };

    Curve curve = Curve::by_format;  // sRGB for integer formats, linear for float ones.
    float gamma = 1;                 // For `power`.
    int only_channel = -1;           // 0 to 3 reads red, green, blue or alpha alone, as grey.

    /// In $OCIO's config, which replaces `by_format`. Empty to go by the config's file rules.
    std::string color_space;
};

/// Turns the texels of one file into linear RGB.
class Decoder {
public:
    /// Throws InputError.
    Decoder(const StoredImage& file, const Encoding& encoding, const std::string& path,
            const ColorConfig& config);

    /// Whether $OCIO converts it, so that channels cannot be decoded one by one.
    bool is_managed() const { return bool(conversion_); }

    /// Which of the file's channels give red, green and blue.
    const std::array<int, 3>& channels() const { return channels_; }

    float decode(float code) const;
    void decode(std::span<Rgbf> codes) const;

private:
    Encoding encoding_;
    bool is_float_;
    ColorConversion conversion_;
    std::array<int, 3> channels_;
};

}  // namespace scrim
