#pragma once

#include "core/image/color_config.h"
#include "core/image/formats.h"

namespace scrim {

/// How a scene wants the numbers in an image file to be read.
struct Encoding {
    /// `by_format` goes by the file's tags. Without any, integers are sRGB and floats linear.
    enum class Curve { by_format, raw, linear, srgb, cineon, power };

    /// An environment has no negative light. In a plate, an infinity is a highlight.
    enum class Use { texture, environment, plate };

    Curve curve = Curve::by_format;
    float gamma = 1;        // For `power`.
    int only_channel = -1;  // 0 to 3 reads red, green, blue or alpha alone, as grey.

    /// In $OCIO's config, which replaces `by_format`. Empty to go by the file and the file rules.
    std::string color_space;

    Use use = Use::texture;

    auto operator<=>(const Encoding&) const = default;  // NOLINT(modernize-use-nullptr)
};

/// Turns the texels of one file into linear RGB in the working space.
class Decoder {
public:
    /// Throws InputError.
    Decoder(const ImageHeader& file, const Encoding& encoding, const std::string& path,
            const ColorConfig& config);

    /// The file's, as it is once decoded.
    const ImageHeader& header() const { return header_; }
    Encoding::Use use() const { return encoding_.use; }

    /// Which of the file's channels give red, green and blue.
    const std::array<int, 3>& channels() const { return channels_; }

    /// Whether the codes must be divided by alpha first.
    bool unpremultiplies() const { return unpremultiplies_; }

    /// Whether a curve for each channel, and then `matrix`, do all the decoding.
    bool is_curve_and_matrix() const { return !conversion_ && !unpremultiplies_; }

    /// Nothing if the file has the working space's primaries.
    std::optional<Transform> matrix() const;

    /// Whether `decode` leaves every number as it is.
    bool is_identity() const { return !has_curve() && !mixes_channels(); }

    /// Whether the mean of some codes gives the mean of their colours.
    bool is_linear() const { return is_linear_; }

    /// The curve at each 8-bit code.
    const std::array<float, 256>& byte_values() const { return byte_values_; }

    void decode(std::span<Rgbf> codes) const;

private:
    void choose_conversion(const std::string& path, const ColorConfig& config);
    void follow_tags(const ColorConfig& config);
    void convert_from(const Chromaticities& primaries, const WorkingSpace& space);
    void convert(std::span<Rgbf> codes) const;
    float curve(float code) const;
    bool has_curve() const;
    bool mixes_channels() const { return conversion_ || matrix_; }

    ImageHeader header_;
    Encoding encoding_;
    ColorConversion conversion_;       // After the curve.
    std::optional<Transform> matrix_;  // After both.
    std::array<int, 3> channels_;
    bool unpremultiplies_ = false, is_linear_ = false;
    std::array<float, 256> byte_values_{};
};

}  // namespace scrim
