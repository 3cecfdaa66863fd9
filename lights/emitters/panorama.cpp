#include "lights/emitters/panorama.h"

#include "core/lanes/run.h"
#include "core/runtime/parallel.h"
#include "lights/emitters/even_blocks.h"

namespace scrim {
namespace {

constexpr uint32_t exponent_bits = 0xff000000, level_bits = 0x00ff0000, channel_bits = 0xffff;

/// A level is a float of 8 bits: it rises from 1 by eight steps to each doubling.
constexpr int level_shift = 20, highest_level = 255;
constexpr auto bits_of_one = std::bit_cast<int32_t>(1.F);

float value_of_level(int level) {
    return std::bit_cast<float>(bits_of_one + (level << level_shift));
}

int nearest_level(float value) {
    const int32_t bits = std::bit_cast<int32_t>(value) + (1 << (level_shift - 1));
    return std::clamp((bits - bits_of_one) >> level_shift, 0, highest_level);
}

}  // namespace

Panorama::Panorama(const Texels& source)
    : width_(source.width()),
      height_(source.height()),
      average_(source.average()),
      texels_(size_t(width_ + 1) * (cell_rows() + 1)) {
    for_each_in_parallel(cell_rows() + 1, [&](int y) {
        auto* const row = &texels_[size_t(y) * (width_ + 1)];
        for (int x = 0; x < width_; ++x) row[x] = pack(source.at(x, std::min(y, height_ - 1)));
        row[width_] = row[0];
    });
    choose_blocks();
}

Panorama::Texel<uint32_t> Panorama::pack(const Rgbf& color) {
    const float brightest = std::max(max_channel(color), 0x1p-100F);
    const uint32_t unit = (std::bit_cast<uint32_t>(brightest) & 0x7f800000) - (15 << 23);
    const float per_unit = 1 / std::bit_cast<float>(unit);
    const auto units = [&](float channel) {
        return uint32_t(std::clamp(channel * per_unit + 0.5F, 0.F, float(channel_bits)));
    };
    return {units(color.r) << 16 | units(color.g), unit << 1 | units(color.b)};
}

Rgb Panorama::unpack(const Texel<UInt>& texel) {
    const auto [first, second] = texel;
    const auto channel = [](UInt bits) { return Float(Int(bits & channel_bits)); };
    return Rgb(channel(first >> 16), channel(first), channel(second)) *
           std::bit_cast<Float>((second & exponent_bits) >> 1);
}

/// The lobes' own samples find light of average brightness well enough, so ours go to what stands
/// out (Karlík et al. 2019, "MIS compensation").
template <class T>
T Panorama::weight_of(T brightness) const {
    using std::max;
    return max(brightness - mean(average_), 0.01F * brightness);
}

float Panorama::weight_at(int x, int y) const {
    const auto [first, second] = texels_[size_t(y) * (width_ + 1) + x];
    const uint32_t units = (first >> 16) + (first & channel_bits) + (second & channel_bits);
    return weight_of(float(units) * (1.F / 3) *
                     std::bit_cast<float>((second & exponent_bits) >> 1));
}

void Panorama::choose_blocks() {
    std::vector<double> sines;
    double total = 0;
    for (int y = 0; y < cell_rows(); ++y) {
        sines.push_back(std::sin(pi * (y + 0.5) / cell_rows()));
        double row = 0;
        for (int x = 0; x < width_; ++x) row += double(weight_at(x, y)) + weight_at(x, y + 1);
        total += 2 * row * sines[y];
    }
    const auto cell_weight = [&](int x, int y) {
        return (double(weight_at(x, y)) + weight_at(x + 1, y) + weight_at(x, y + 1) +
                weight_at(x + 1, y + 1)) *
               sines[y];
    };
    // This leaves some ten thousand blocks at any size, and their tables stay in the cache.
    const EvenBlocks found(width_, cell_rows(), 5e-7 * total, cell_weight);

    const double heaviest = std::ranges::max(found.all(), {}, &EvenBlock::weight).weight;
    std::vector<float> weights;
    for (const auto& [left, top, width, height, weight] : found.all()) {
        const int level =
            heaviest > 0 ? nearest_level(float(weight / heaviest) * value_of_level(highest_level))
                         : 0;
        for (int y = top; y < top + height; ++y) {
            for (auto& texel : std::span(texels_).subspan(size_t(y) * (width_ + 1) + left, width))
                texel.exponent_level_blue |= level << 16;
        }
        blocks_.push_back({float(left), float(top), float(width), float(height)});
        weights.push_back(value_of_level(level) * float(width) * float(height));
    }
    block_probabilities_ = Distribution(weights);
    pdf_of_level_zero_ = float(width_) * float(cell_rows()) / block_probabilities_.row_totals()[0];
}

Panorama::Cell Panorama::cell(Int column, Int row) const {
    const Int index = row * (width_ + 1) + column;
    const auto [top_left, top_right] = gather_run<Texel<UInt>, 2>(texels_.data(), index);
    const auto [bottom_left, bottom_right] =
        gather_run<Texel<UInt>, 2>(&texels_[width_ + 1], index);
    const Corners<Rgb> colors{unpack(top_left), unpack(top_right), unpack(bottom_left),
                              unpack(bottom_right)};
    const UInt level = (top_left.exponent_level_blue & level_bits) >> 16;
    return {colors,
            {{weight_of(mean(colors.top_left)), weight_of(mean(colors.top_right)),
              weight_of(mean(colors.bottom_left)), weight_of(mean(colors.bottom_right))}},
            pdf_of_level_zero_ * std::bit_cast<Float>((level << level_shift) + bits_of_one)};
}

/// One number picks the block, so there is one search where rows and columns would take two.
Panorama::Pick Panorama::pick(const Vec2& u) const {
    const Distribution::Pick picked = block_probabilities_.sample(u.y);
    const auto block = gather_record<Block<Float>>(blocks_.data(), picked.index);
    const Float x = clamp(u.x, 0, almost_one) * block.width, y = picked.remainder * block.height;
    return {Int(block.left + floor(x)), Int(block.top + floor(y)), {fract(x), fract(y)}};
}

}  // namespace scrim
