#include "scene/view/pixel_filter.h"

#include "core/plugin/parameters.h"

namespace scrim {
namespace {

constexpr int cell_count = 384;  // Divides by 2, 4, 6 and 8, so that cells end where lobes do.
constexpr Range radius_range{0, 64, true};

ObjectPtr make_filter(float radius, const std::function<float(float)>& profile) {
    return std::make_shared<PixelFilter>(radius, profile);
}

ObjectPtr make_box(Parameters& in) {
    return make_filter(in.number("radius", 0.5F, radius_range, "Half its width, in pixels."),
                       [](float) { return 1.F; });
}

ObjectPtr make_tent(Parameters& in) {
    const float radius = in.number("radius", 1, radius_range, "Half its width, in pixels.");
    return make_filter(radius, [&](float x) { return 1 - x / radius; });
}

ObjectPtr make_gaussian(Parameters& in) {
    return make_gaussian_filter(
        in.number("stddev", 0.5F, radius_range, "The standard deviation, in pixels."));
}

/// Mitchell and Netravali 1988.
ObjectPtr make_cubic(float b, float c) {
    return make_filter(2, [&](float x) {
        return x < 1 ? ((12 - 9 * b - 6 * c) * x + (-18 + 12 * b + 6 * c)) * x * x + (6 - 2 * b)
                     : (((-b - 6 * c) * x + (6 * b + 30 * c)) * x + (-12 * b - 48 * c)) * x +
                           (8 * b + 24 * c);
    });
}

ObjectPtr make_mitchell(Parameters& in) {
    const float b = in.number("B", 1.F / 3, unit_range, "Blur.");
    return make_cubic(b, in.number("C", 1.F / 3, unit_range, "Sharpening."));
}

ObjectPtr make_catmull_rom(Parameters& /*in*/) { return make_cubic(0, 0.5F); }

ObjectPtr make_lanczos(Parameters& in) {
    const auto lobes = float(in.integer("lobes", 3, {1, 16}, "Its radius, in pixels."));
    return make_filter(
        lobes, [&](float x) { return std::sin(pi * x) * std::sin(pi * x / lobes) / square(x); });
}

const Plugin box{"rfilter", "box", "Each pixel is the mean over its own square.", make_box};
const Plugin tent{"rfilter", "tent", "A triangle.", make_tent};
const Plugin gaussian{"rfilter", "gaussian", "A bell, cut at four deviations. The default.",
                      make_gaussian};
const Plugin mitchell{"rfilter", "mitchell", "A cubic with slight sharpening.", make_mitchell};
const Plugin catmull_rom{"rfilter", "catmullrom", "A sharper cubic.", make_catmull_rom};
const Plugin lanczos{"rfilter", "lanczos", "A windowed sinc: the sharpest, and the noisiest.",
                     make_lanczos};

}  // namespace

PixelFilter::PixelFilter(float radius, const std::function<float(float)>& profile)
    : radius_(radius) {
    for (int cell = 0; cell < cell_count; ++cell) {
        values_.push_back(profile(radius * std::abs((2 * float(cell) + 1) / cell_count - 1)));
    }
    if (std::ranges::min(values_) == std::ranges::max(values_)) values_.resize(1);

    std::vector<float> magnitudes;
    float above = 0;
    float below = 0;
    for (const float value : values_) {
        magnitudes.push_back(std::abs(value));
        (value < 0 ? below : above) += std::abs(value);
    }
    cells_ = Distribution(magnitudes);
    negative_weight_ = 2 * above * below / square(above - below);
    cells_per_pixel_ = float(values_.size()) / (2 * radius);
    scale_ = cells_per_pixel_ / (above - below);
}

PixelFilter::Sample PixelFilter::sample(const Vec2& u) const {
    const Distribution::Pick x = cells_.sample(u.x);
    const Distribution::Pick y = cells_.sample(u.y);
    const auto offset = [&](const Distribution::Pick& pick) {
        return radius_ * ((Float(pick.index) + pick.remainder) * (2 / float(cells_.size())) - 1);
    };
    const auto is_negative = [&](const Distribution::Pick& pick) {
        return gather(values_, pick.index) < 0;
    };
    return {{offset(x), offset(y)}, negative_weight_ > 0 ? is_negative(x) ^ is_negative(y) : false};
}

std::shared_ptr<const PixelFilter> make_gaussian_filter(float deviation) {
    return std::make_shared<PixelFilter>(4 * deviation, [&](float x) {
        return std::exp(-0.5F * square(x / deviation)) - std::exp(-8.F);
    });
}

PluginList filter_plugins() { return {&box, &tent, &gaussian, &mitchell, &catmull_rom, &lanczos}; }

}  // namespace scrim
