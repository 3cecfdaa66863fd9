#pragma once

#include <array>
#include <string>
#include <vector>

#include "core/color/rgb.h"
#include "core/image/decoder.h"
#include "core/math/vector.h"

namespace scrim {

/// An image held for look-ups on lanes, without its alpha. An 8-bit file stays 8-bit, which keeps
/// more of it in cache, unless it takes more than a curve and a matrix to decode.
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
        const Rgb color(decode(0), decode(8), decode(16));
        return matrix_ ? in_working_space(color) : color;
    }

    Corners<Rgb> fetch_corners(Int left, Int right, Int top, Int bottom) const {
        // Both rows are then on their way from memory at once.
        if (!bytes_.empty()) {
            const Int upper = top * width() + left, lower = bottom * width() + left;
            for (int lane = 0; lane < lane_count; ++lane) {
                __builtin_prefetch(&bytes_[upper[lane]]);
                __builtin_prefetch(&bytes_[lower[lane]]);
            }
        }
        return {fetch(left, top), fetch(right, top), fetch(left, bottom), fetch(right, bottom)};
    }

    Rgbf at(int x, int y) const;

    /// With negative values as 0, so that none hides the light of the others.
    Rgbf average() const;

private:
    Rgb in_working_space(const Rgb& color) const {
        const auto mix = [&](float red, float green, float blue) {
            return max(red * color.r + green * color.g + blue * color.b, Float(lowest_));
        };
        const auto& [x, y, z, origin] = *matrix_;
        return {mix(x.x, y.x, z.x), mix(x.y, y.y, z.y), mix(x.z, y.z, z.z)};
    }

    void make_finite(bool keeps_highlights);

    ImageHeader header_;
    std::string flaw_;
    std::vector<Rgbf> colors_;
    std::vector<int32_t> bytes_;
    std::array<float, 256> byte_values_{};
    std::optional<Transform> matrix_;  // After `byte_values_`.
    float lowest_ = -infinity;         // That a channel may be.
};

}  // namespace scrim
