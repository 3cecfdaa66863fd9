#pragma once

#include <array>
#include <string>
#include <vector>

#include "core/color/rgb.h"
#include "core/image/decoder.h"
#include "core/math/vector.h"

namespace scrim {

/// An image held for look-ups on lanes, without its alpha. An 8-bit file stays 8-bit, which keeps
/// more of it in cache, unless decoding mixes its channels.
class Texels {
public:
    /// NaNs and infinities become black, but a plate's infinities as bright as its brightest.
    Texels(const StoredImage& file, const Decoder& decoder);
    Texels(int width, int height, std::vector<Rgbf> colors)
        : header_{width, height, 3, true}, colors_(std::move(colors)) {}

    const ImageHeader& header() const { return header_; }
    int width() const { return header_.width; }
    int height() const { return header_.height; }
    size_t bytes() const {
        return sizeof(Texels) + sizeof(Rgbf) * colors_.size() + sizeof(int32_t) * bytes_.size();
    }

    /// As in "a NaN or an infinity at pixel 1, 0". Empty if the file had none.
    const std::string& flaw() const { return flaw_; }

    /// Every lane must be inside the image.
    Rgb fetch(Int x, Int y) const {
        const Int index = y * width() + x;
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

    /// With negative values as 0, so that none hides the light of the others.
    Rgbf average() const;

private:
    void make_finite(bool keeps_highlights);

    ImageHeader header_;
    std::string flaw_;
    std::vector<Rgbf> colors_;
    std::vector<int32_t> bytes_;
    std::array<float, 256> byte_values_{};
};

}  // namespace scrim
