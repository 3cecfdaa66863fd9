#pragma once

#include <array>
#include <string>
#include <vector>

#include "core/color/rgb.h"
#include "core/image/decoder.h"
#include "core/math/vector.h"

namespace scrim {

/// An image held for look-ups on lanes. An 8-bit file stays 8-bit, which keeps more of it in cache.
/// One that $OCIO converts becomes floats.
class Texels {
public:
    /// Reads any format that OpenImageIO does, and drops alpha. Throws InputError.
    Texels(const std::string& path, const Encoding& encoding, const ColorConfig& config)
        : Texels(read_stored_image(path), encoding, path, config) {}
    Texels(const StoredImage& file, const Encoding& encoding, const std::string& path,
           const ColorConfig& config);
    Texels(int width, int height, std::vector<Rgbf> colors)
        : width_(width), height_(height), colors_(std::move(colors)) {}

    /// Makes NaNs black, and infinities as bright as the brightest of the rest. Returns how many
    /// texels held either.
    int make_finite();

    int width() const { return width_; }
    int height() const { return height_; }
    bool has_alpha() const { return has_alpha_; }  // In its file.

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
    bool has_alpha_ = false;
    std::vector<Rgbf> colors_;
    std::vector<int32_t> bytes_;
    std::array<float, 256> byte_values_{};
};

}  // namespace scrim
