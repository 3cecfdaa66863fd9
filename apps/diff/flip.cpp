#include "apps/diff/flip.h"

#include <tbb/parallel_for.h>
#include <tbb/parallel_invoke.h>

#include <numeric>

#include "core/color/primaries.h"

namespace scrim {
namespace {

using Plane = std::vector<float>;
using Kernel = std::vector<float>;

constexpr float pixels_per_degree = 0.7F * 3840 / 0.7F * pi / 180;

Kernel kernel_of(int radius, auto&& weight_at) {
    Kernel kernel;
    for (int x = -radius; x <= radius; ++x) kernel.push_back(weight_at(float(x)));
    return kernel;
}

float sum_of(const Kernel& kernel) { return std::reduce(kernel.begin(), kernel.end()); }

/// The positive weights then sum to 1, and the negative ones to -1.
Kernel balanced(Kernel kernel) {
    float above = 0, below = 0;
    for (const float weight : kernel) {
        above += std::max(weight, 0.F);
        below -= std::min(weight, 0.F);
    }
    for (float& weight : kernel) weight /= weight < 0 ? below : above;
    return kernel;
}

/// One Gaussian of the eye's contrast sensitivity.
Kernel sensitivity(float width) {
    return kernel_of(
        10, [&](float x) { return std::exp(-square(pi * x / pixels_per_degree) / width); });
}

/// The border's pixels go on for ever.
Plane convolved(const Plane& plane, int width, const Kernel& across, const Kernel& down) {
    const int height = int(plane.size() / width);
    const int radius = int(across.size() / 2);
    Plane result(plane.size());
    tbb::parallel_for(0, height, [&](int y) {
        Plane row(width + 2 * radius);
        for (int tap = 0; tap <= 2 * radius; ++tap) {
            const float* source =
                &plane[size_t(std::clamp(y + tap - radius, 0, height - 1)) * width];
            for (int x = 0; x < width; ++x) row[radius + x] += down[tap] * source[x];
        }
        std::fill_n(row.begin(), radius, row[radius]);
        std::fill_n(row.rbegin(), radius, row[radius + width - 1]);
        for (int tap = 0; tap <= 2 * radius; ++tap) {
            for (int x = 0; x < width; ++x)
                result[size_t(y) * width + x] += across[tap] * row[x + tap];
        }
    });
    return result;
}

Rgbf clipped(const Rgbf& color) {
    return per_channel([](float value) { return std::clamp(value, 0.F, 1.F); }, color);
}

/// To XYZ in which white is 1, 1, 1.
const Transform& to_relative_xyz() {
    static const Transform matrix = [] {
        const Vec3f white = xyz_matrix(rec709).vector({1, 1, 1});
        return scaling({1 / white.x, 1 / white.y, 1 / white.z}).as<float>() * xyz_matrix(rec709);
    }();
    return matrix;
}

/// L*a*b*, with the colour fading in the dark as Hunt found.
Vec3f hunt_lab(const Rgbf& color) {
    const auto lightness = [](float t) {
        constexpr float knee = 6.F / 29;
        return t > knee * knee * knee ? std::cbrt(t) : t / (3 * knee * knee) + 4.F / 29;
    };
    const auto [x, y, z] = per_channel(lightness, converted(to_relative_xyz(), color));
    const float l = 116 * y - 16;
    return {l, 5 * l * (x - y), 2 * l * (y - z)};
}

float color_distance(const Vec3f& a, const Vec3f& b) {
    return std::pow(std::abs(a.x - b.x) + std::sqrt(square(a.y - b.y) + square(a.z - b.z)), 0.7F);
}

struct Percept {
    Vec3f lab;
    float edge, point;
};

void see_colors(const std::array<Plane, 3>& opponents, int width, std::vector<Percept>& percepts) {
    const auto blurred = [&](int channel, float kernel_width) {
        const Kernel kernel = balanced(sensitivity(kernel_width));
        return convolved(opponents[channel], width, kernel, kernel);
    };
    const auto strength = [](float height, float kernel_width) {
        return height * std::sqrt(pi / kernel_width) * square(sum_of(sensitivity(kernel_width)));
    };
    const Plane light = blurred(0, 0.0047F), red = blurred(1, 0.0053F);
    const Plane wide_yellow = blurred(2, 0.04F), narrow_yellow = blurred(2, 0.025F);
    const float wide = strength(34.1F, 0.04F), narrow = strength(13.5F, 0.025F);
    const Transform to_rgb = inverse(to_relative_xyz());
    tbb::parallel_for(size_t{0}, percepts.size(), [&](size_t i) {
        const float yellow = (wide * wide_yellow[i] + narrow * narrow_yellow[i]) / (wide + narrow);
        percepts[i].lab =
            hunt_lab(clipped(converted(to_rgb, {light[i] + red[i], light[i], light[i] - yellow})));
    });
}

void see_features(const Plane& light, int width, std::vector<Percept>& percepts) {
    constexpr float sigma = 0.5F * 0.082F * pixels_per_degree;
    const auto gaussian_times = [&](auto&& factor) {
        return balanced(kernel_of(int(std::ceil(3 * sigma)), [&](float x) {
            return factor(x / sigma) * std::exp(-square(x / sigma) / 2);
        }));
    };
    const Kernel smooth = gaussian_times([](float /*x*/) { return 1.F; });
    const auto detect = [&](const Kernel& detector, float Percept::*feature) {
        const Plane across = convolved(light, width, detector, smooth),
                    down = convolved(light, width, smooth, detector);
        for (size_t i = 0; i < percepts.size(); ++i)
            percepts[i].*feature = std::sqrt(square(across[i]) + square(down[i]));
    };
    detect(gaussian_times([](float x) { return -x; }), &Percept::edge);
    detect(gaussian_times([](float x) { return x * x - 1; }), &Percept::point);
}

std::vector<Percept> seen(const Image& image, auto&& tone_map) {
    std::vector<Percept> percepts(image.window.pixel_count());
    std::array<Plane, 3> opponents;
    opponents.fill(Plane(percepts.size()));
    for (size_t i = 0; i < percepts.size(); ++i) {
        const auto [x, y, z] =
            converted(to_relative_xyz(), clipped(per_channel(tone_map, color_at(image, i))));
        opponents[0][i] = y;
        opponents[1][i] = x - y;
        opponents[2][i] = y - z;
    }
    see_colors(opponents, image.window.width, percepts);
    see_features(opponents[0], image.window.width, percepts);
    return percepts;
}

void raise_errors(const Image& reference, const Image& test, auto&& tone_map, Plane& errors) {
    std::vector<Percept> a, b;
    tbb::parallel_invoke([&] { a = seen(reference, tone_map); }, [&] { b = seen(test, tone_map); });
    const float largest = color_distance(hunt_lab({0, 1, 0}), hunt_lab({0, 0, 1}));
    tbb::parallel_for(size_t{0}, errors.size(), [&](size_t i) {
        const float share = color_distance(a[i].lab, b[i].lab) / largest;
        const float color =
            share < 0.4F ? share * 0.95F / 0.4F : 0.95F + (share - 0.4F) * 0.05F / 0.6F;
        const float feature =
            std::max(std::abs(a[i].edge - b[i].edge), std::abs(a[i].point - b[i].point));
        errors[i] = std::max(std::pow(color, 1 - std::sqrt(feature / std::sqrt(2.F))), errors[i]);
    });
}

/// Narkowicz's fit to the ACES curve.
float aces(float light) {
    const float x = 0.6F * std::clamp(light, 0.F, 1e6F);
    return x * (2.51F * x + 0.03F) / (x * (2.43F * x + 0.59F) + 0.14F);
}

}  // namespace

std::vector<float> flip_ldr(const Image& reference, const Image& test) {
    Plane errors(reference.window.pixel_count());
    raise_errors(
        reference, test, [](float light) { return light; }, errors);
    return errors;
}

std::vector<float> flip_hdr(const Image& reference, const Image& test) {
    // The floor keeps the range of exposures finite for a reference that is mostly black.
    Plane levels(reference.window.pixel_count());
    for (size_t i = 0; i < levels.size(); ++i)
        levels[i] =
            std::max(luminance(color_at(reference, i)), std::numeric_limits<float>::epsilon());
    const auto median = levels.begin() + ptrdiff_t(levels.size() / 2);
    std::nth_element(levels.begin(), median, levels.end());

    constexpr float nearly_white = 2.118874F;  // Where `aces` is 0.85.
    const float first = std::log2(nearly_white / *std::max_element(median, levels.end()));
    const float last = std::log2(nearly_white / *median);
    const int count = std::max(2, int(std::ceil(last - first)));
    Plane errors(levels.size());
    for (int step = 0; step < count; ++step) {
        const float gain = std::exp2(std::lerp(first, last, float(step) / float(count - 1)));
        raise_errors(
            reference, test, [&](float light) { return aces(gain * light); }, errors);
    }
    return errors;
}

}  // namespace scrim
