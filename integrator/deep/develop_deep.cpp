#include "integrator/deep/develop_deep.h"

#include <numeric>

namespace scrim {
namespace {

using DeepBins = std::vector<DeepPixel::Bin>;

/// Less than this is what rounding leaves where a ray gave its coverage back.
constexpr float least_coverage = 1e-5F;

/// Surfaces become points, and cut the media that they lie in.
DeepBins without_overlaps(const DeepPixel& pixel) {
    DeepBins bins = pixel.surfaces();
    for (DeepPixel::Bin& bin : bins) bin.front = bin.back = std::midpoint(bin.front, bin.back);
    const size_t surfaces = bins.size();
    for (DeepPixel::Bin rest : pixel.volumes()) {
        for (size_t index = 0; index < surfaces; ++index) {
            const float cut = bins[index].front;
            if (cut <= rest.front || cut >= rest.back) continue;
            const float share = (cut - rest.front) / (rest.back - rest.front);
            bins.push_back({rest.front, cut, rest.coverage * share, rest.light * share});
            rest = {cut, rest.back, rest.coverage * (1 - share), rest.light * (1 - share)};
        }
        bins.push_back(rest);
    }
    std::ranges::stable_sort(
        bins, {}, [](const DeepPixel::Bin& bin) { return std::pair(bin.front, bin.back); });
    return bins;
}

/// Makes them sum to the flat pixel. A filter's negative lobes can take coverage below 0, which is
/// owed to the next bin. Light behind all coverage, and what is left over, goes to the last one.
DeepBins fitted_to(const DeepBins& bins, Rgbf light, float alpha) {
    DeepBins fitted;
    float owed = 0, clear = 1;
    for (DeepPixel::Bin bin : bins) {
        owed += bin.coverage;
        bin.coverage = std::clamp(owed, 0.F, alpha);
        const bool is_empty = bin.coverage < least_coverage && max_channel(square(bin.light)) == 0;
        if (clear < least_coverage || is_empty) continue;
        fitted.push_back(bin);
        owed -= bin.coverage;
        clear -= bin.coverage;
        alpha -= bin.coverage;
        light = light - bin.light;
    }
    if (fitted.empty() && !bins.empty() &&
        (alpha > least_coverage || max_channel(square(light)) > 0))
        fitted.push_back({bins.back().front, bins.back().back, 0, Rgbf(0)});
    if (fitted.empty()) return fitted;
    fitted.back().coverage += alpha;
    fitted.back().light += light;
    return fitted;
}

}  // namespace

DeepImage develop_deep(const Film& film) {
    DeepImage image{film.settings().frame, film.settings().crop};
    image.sample_counts.reserve(image.window.pixel_count());
    for (size_t pixel = 0; pixel < image.window.pixel_count(); ++pixel) {
        const float alpha = film.alpha_in(pixel);
        const DeepBins bins =
            fitted_to(without_overlaps(film.deep_pixel(pixel)), film.light_in(pixel), alpha);
        double clear = 1;
        for (const DeepPixel::Bin& bin : bins) {
            const bool closes = &bin == &bins.back() && alpha > 1 - least_coverage;
            const auto own =
                float(closes                 ? 1
                      : bin.coverage < 1e-7F ? 0
                                             : std::min(bin.coverage / clear, 1 - 1e-6));
            const Rgbf color = bin.light / float(clear) * film.settings().gain;
            image.samples.push_back({bin.front, bin.back, color.r, color.g, color.b, own});
            clear *= 1 - double(own);
        }
        image.sample_counts.push_back(uint32_t(bins.size()));
    }
    return image;
}

}  // namespace scrim
