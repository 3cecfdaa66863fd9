#include "integrator/prelit/composite.h"

#include "integrator/aov/aov_layout.h"

namespace scrim {
namespace {

using Rgbd = Color<double>;

/// `part / whole`, between 0 and `most`.
Rgbd bounded_ratio(const Rgbd& part, const Rgbd& whole, double most) {
    return per_channel([&](double x, double y) { return x <= 0         ? 0
                                                        : x < most * y ? x / y
                                                                       : most; },
                       part, whole);
}

}  // namespace

Composite::Composite(const Film& film, size_t pixel)
    : film_(film), pixel_(pixel), channels_(film.layout().prelit) {
    const Rgbd shown = mean_at(channels_.of(PrelitChannel::shown));
    const Rgbd extra = mean_at(channels_.of(Accumulator::photographed_extra));
    const Rgbd white = mean_at(channels_.of(Accumulator::photographed_irradiance));
    const Film::Slot first = film.slots_of(pixel)[0];

    double ratios = 0;
    double bounds = 0;
    for (const Film::Slot& slot : film.slots_of(pixel)) {
        if (slot.weight == 0) continue;
        ratios += slot.channels[channels_.of(PrelitChannel::ratios)];
        bounds += slot.channels[channels_.of(PrelitChannel::bounds)];
    }
    // Gloss that the plate does not show cannot be taken from it.
    extra_fraction_ = per_channel(
        [](double all, double part) { return part > 0 ? std::clamp(all / part, 0., 1.) : 1; },
        shown, extra);
    const Rgbd diffuse = shown - extra * extra_fraction_;
    albedo_ = bounded_ratio(diffuse, white, ratios > 0 ? bounds / ratios : 0);
    unexplained_ = diffuse - white * albedo_;

    const float* backdrop = first.channels + channels_.of(PrelitChannel::backdrop);
    hidden_ = Rgbd(backdrop[0], backdrop[1], backdrop[2]) *
              (1 - mean_at(channels_.of(PrelitChannel::uncovered)));
}

Rgbd Composite::mean_at(int channel) const { return Rgbd(film_.mean_color_of(pixel_, channel)); }

Rgbf Composite::relit(int channel, bool takes_rest) const {
    return Rgbf(mean_at(channels_.of(Accumulator::synthetic) + channel) +
                mean_at(channels_.of(Accumulator::relit_irradiance) + channel) * albedo_ +
                mean_at(channels_.of(Accumulator::relit_extra) + channel) * extra_fraction_ +
                (takes_rest ? unexplained_ : Rgbd(0)));
}

Rgbf Composite::photographed(int channel, bool takes_rest) const {
    return Rgbf(mean_at(channels_.of(Accumulator::photographed_irradiance) + channel) * albedo_ +
                mean_at(channels_.of(Accumulator::photographed_extra) + channel) * extra_fraction_ +
                (takes_rest ? unexplained_ + hidden_ : Rgbd(0)));
}

Rgbf Composite::multiplier() const {
    constexpr float largest = 1e30F;
    return per_channel(
        [&](float picture, float plate) {
            return plate != 0 ? std::clamp(picture / plate, -largest, largest) : 1;
        },
        relit(), photographed());
}

float Composite::synthetic_alpha() const {
    const Rgbd uncovered = mean_at(channels_.of(PrelitChannel::uncovered));
    return std::clamp(float(1 - (uncovered.r + uncovered.g + uncovered.b) / 3), 0.F, 1.F);
}

Rgbf Composite::albedo() const {
    return Rgbf(albedo_ * film_.mean_of(pixel_, channels_.of(PrelitChannel::proxies)) +
                mean_at(channels_.of(PrelitChannel::fallback)));
}

Composite::Weights Composite::error_weights() const {
    const Rgbd ratio =
        bounded_ratio(mean_at(channels_.of(Accumulator::relit_irradiance)),
                      mean_at(channels_.of(Accumulator::photographed_irradiance)), 1e6);
    // At its bound the albedo is a constant, and the picture follows the difference.
    const Rgbd undone = per_channel(
        [](double r, double left, double albedo) { return left > 1e-9 * albedo ? -1 : -r; }, ratio,
        unexplained_, albedo_);
    return {Rgbd(1), albedo_, albedo_ * undone, extra_fraction_, extra_fraction_ * undone};
}

double share_of_albedo_above_one(const Film& film) {
    const PrelitLayout& channels = film.layout().prelit;
    const Window& window = film.settings().crop;
    // Noise must not pass for a missing light, so pixels with few samples are judged in blocks.
    constexpr float samples_to_judge_by = 256;
    const float samples = film.slots_of(0)[0].samples + film.slots_of(0)[1].samples;
    const int side = int(std::ceil(std::sqrt(samples_to_judge_by / std::max(samples, 1.F))));
    const int columns = (window.width - 1) / side + 1;

    struct Block {
        Rgbd excess{0};
        double pixels = 0;
    };
    std::vector<Block> blocks(size_t(columns) * ((window.height - 1) / side + 1));
    for (size_t pixel = 0; pixel < window.pixel_count(); ++pixel) {
        if (film.mean_of(pixel, channels.of(PrelitChannel::proxies)) < 0.99F) continue;
        Block& block = blocks[pixel / window.width / side * columns + pixel % window.width / side];
        block.excess +=
            Rgbd(film.mean_color_of(pixel, channels.of(PrelitChannel::shown))) -
            Rgbd(film.mean_color_of(pixel, channels.of(Accumulator::photographed_extra))) -
            Rgbd(film.mean_color_of(pixel, channels.of(Accumulator::photographed_irradiance)));
        ++block.pixels;
    }
    double all = 0;
    double above = 0;
    for (const Block& block : blocks) {
        all += block.pixels;
        if (max_channel(block.excess) > 0) above += block.pixels;
    }
    return all > 0 ? above / all : 0;
}

}  // namespace scrim
