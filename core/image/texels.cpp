#include "core/image/texels.h"

#include "core/color/primaries.h"

namespace scrim {
namespace {

Rgbf without_negatives(const Rgbf& color) {
    return per_channel([](float x) { return std::max(x, 0.F); }, color);
}

}  // namespace

Texels::Texels(const StoredImage& file, const Decoder& decoder) : header_(decoder.header()) {
    header_.width = file.width;
    header_.height = file.height;
    const auto [red, green, blue] = decoder.channels();
    const size_t count = size_t(width()) * height();
    const bool is_environment = decoder.use() == Encoding::Use::environment;

    if (!file.bytes.empty() && decoder.is_curve_and_matrix()) {
        byte_values_ = decoder.byte_values();
        matrix_ = decoder.matrix();
        if (is_environment) lowest_ = 0;
        for (float& value : byte_values_) value = matrix_ ? value : std::max(value, lowest_);
        bytes_.resize(count);
        const uint8_t* pixel = file.bytes.data();
        const size_t stride = file.channels;
        for (int32_t& packed : bytes_) {
            packed = pixel[red] | (pixel[green] << 8) | (pixel[blue] << 16);
            pixel += stride;
        }
        return;
    }
    const auto code = [&](size_t i) {
        return file.bytes.empty() ? file.floats[i] : float(file.bytes[i]) / 255;
    };
    colors_.reserve(count);
    for (size_t i = 0; i < count * file.channels; i += file.channels) {
        Rgbf& color = colors_.emplace_back(code(i + red), code(i + green), code(i + blue));
        const float alpha = decoder.unpremultiplies() ? code(i + file.channels - 1) : 0;
        if (alpha > 0)
            color = per_channel([&](float x) { return std::min(x / alpha, 1.F); }, color);
    }
    // Before, since a matrix would spread a NaN, and after, since a curve may overflow.
    make_finite(decoder.use() == Encoding::Use::plate);
    if (!decoder.is_identity()) {
        decoder.decode(colors_);
        make_finite(decoder.use() == Encoding::Use::plate);
    }
    if (is_environment) std::ranges::transform(colors_, colors_.begin(), without_negatives);
}

void Texels::make_finite(bool keeps_highlights) {
    // Some tools put the largest float in place of an infinity, and sums of that overflow.
    constexpr float largest = 1e38F;
    const auto is_broken = [](const Rgbf& color) {
        return !(std::abs(color.r) + std::abs(color.g) + std::abs(color.b) < largest);
    };
    const size_t first = std::ranges::find_if(colors_, is_broken) - colors_.begin();
    if (first == colors_.size()) return;
    const size_t more = std::ranges::count_if(colors_, is_broken) - 1;
    flaw_ = "a NaN or an infinity at pixel " + std::to_string(first % width()) + ", " +
            std::to_string(first / width()) +
            (more > 0 ? " and " + std::to_string(more) + " more" : "");
    header_.warnings.push_back(
        "it has " + flaw_ +
        (keeps_highlights ? "; NaNs are taken as black, and infinities as its brightest value"
                          : "; what is not finite is taken as black"));

    float brightest = 1;
    for (const Rgbf& color : colors_) {
        if (!is_broken(color)) brightest = std::max(brightest, max_channel(color));
    }
    const auto repaired = [&](float x) {
        if (std::abs(x) < largest / 3) return x;
        return keeps_highlights && x > 0 ? brightest : 0.F;
    };
    for (Rgbf& color : colors_) {
        if (is_broken(color)) color = per_channel(repaired, color);
    }
}

Rgbf Texels::at(int x, int y) const {
    const size_t index = size_t(y) * width() + x;
    if (bytes_.empty()) return colors_[index];
    const int32_t packed = bytes_[index];
    const Rgbf color(byte_values_[packed & 0xff], byte_values_[(packed >> 8) & 0xff],
                     byte_values_[packed >> 16]);
    if (!matrix_) return color;
    return per_channel([&](float value) { return std::max(value, lowest_); },
                       converted(*matrix_, color));
}

Rgbf Texels::average() const {
    Rgbf sum(0);
    for (int y = 0; y < height(); ++y) {
        Rgbf row(0);
        for (int x = 0; x < width(); ++x) row += without_negatives(at(x, y));
        sum += row / float(width());
    }
    return sum / float(height());
}

}  // namespace scrim
