#include "core/image/texels.h"

namespace scrim {

Texels::Texels(const StoredImage& file, const Encoding& encoding, const std::string& path,
               const ColorConfig& config) {
    width_ = file.width;
    height_ = file.height;
    has_alpha_ = file.channels % 2 == 0;
    const Decoder decoder(file, encoding, path, config);
    const auto [red, green, blue] = decoder.channels();
    const size_t count = size_t(width_) * height_;

    if (!file.bytes.empty() && !decoder.is_managed()) {
        for (size_t code = 0; code < byte_values_.size(); ++code)
            byte_values_[code] = decoder.decode(float(code) / 255);
        bytes_.reserve(count);
        for (size_t i = 0; i < file.bytes.size(); i += file.channels)
            bytes_.push_back(file.bytes[i + red] | (file.bytes[i + green] << 8) |
                             (file.bytes[i + blue] << 16));
        return;
    }
    const auto code = [&](size_t i) {
        return file.bytes.empty() ? file.floats[i] : float(file.bytes[i]) / 255;
    };
    colors_.reserve(count);
    for (size_t i = 0; i < count * file.channels; i += file.channels)
        colors_.emplace_back(code(i + red), code(i + green), code(i + blue));
    decoder.decode(colors_);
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
