#pragma once

#include <array>
#include <string>
#include <vector>

#include "core/color/rgb.h"
#include "core/math/vector.h"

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

/// An image held for look-ups on lanes. An 8-bit file stays 8-bit, which keeps more of it in cache.
/// One that $OCIO converts becomes floats.
class Texels {
public:
    /// Reads any format that OpenImageIO does, and drops alpha. Throws InputError.
    Texels(const std::string& path, const Encoding& encoding);
    Texels(int width, int height, std::vector<Rgbf> colors)
        : width_(width), height_(height), colors_(std::move(colors)) {}

    /// Makes NaNs black, and infinities as bright as the brightest of the rest. Returns how many
    /// texels held either.
    int make_finite();

    int width() const { return width_; }
    int height() const { return height_; }

    /// Every lane must be inside the image.
    Rgb fetch(Int x, Int y) const {
        const Int index = y * width_ + x;
        if (bytes_.empty()) return gather_record<Rgb>(colors_.data(), index);
        const Int packed = gather(bytes_.data(), index);
        const auto decode = [&](int shift) {
            return gather(byte_values_, (packed >> shift) & 0xff);
        };
        return {decode(0), decode(8), decode(16)};
    }

    Corners<Rgb> fetch_corners(Int left, Int right, Int top, Int bottom) const {
        return {fetch(left, top), fetch(right, top), fetch(left, bottom), fetch(right, bottom)};
    }

    Rgbf at(int x, int y) const;
    Rgbf average() const;

private:
    int width_ = 0, height_ = 0;
    std::vector<Rgbf> colors_;
    std::vector<int32_t> bytes_;
    std::array<float, 256> byte_values_{};
};

}  // namespace scrim
