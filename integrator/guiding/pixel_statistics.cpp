#include "integrator/guiding/pixel_statistics.h"

#include <numeric>

namespace scrim {
namespace {

using Plane = std::vector<float>;

float mean_of(const Plane& plane) {
    return float(std::accumulate(plane.begin(), plane.end(), 0.0) / double(plane.size()));
}

Plane plane_of(size_t size, auto&& value_at) {
    Plane plane(size);
    for (size_t pixel = 0; pixel < size; ++pixel) plane[pixel] = value_at(pixel);
    return plane;
}

/// By a box of three pixels, so many times.
Plane blurred(Plane plane, const Window& window, int times) {
    const size_t width = window.width;
    Plane across(plane.size());
    for (int time = 0; time < times; ++time) {
        for (size_t first = 0; first < plane.size(); first += width) {
            const float* row = &plane[first];
            for (size_t x = 0; x < width; ++x)
                across[first + x] =
                    row[x - (x > 0 ? 1 : 0)] + row[x] + row[x + (x + 1 < width ? 1 : 0)];
        }
        for (size_t pixel = 0; pixel < plane.size(); ++pixel)
            plane[pixel] = (across[pixel >= width ? pixel - width : pixel] + across[pixel] +
                            across[pixel + width < plane.size() ? pixel + width : pixel]) /
                           9;
    }
    return plane;
}

float relative_variance(const PixelMoments& pixel, float inverse_brightness) {
    const float variance = (pixel.squared_light - square(pixel.light) / pixel.samples) /
                           std::max(pixel.samples - 1, 1.F) * square(inverse_brightness);
    return variance > 0 ? std::min(variance, 1e4F) : 0;
}

}  // namespace

PixelStatistics::PixelStatistics(std::span<const PixelMoments> pixels, const Window& window) {
    const size_t size = pixels.size();
    const Plane brightness = blurred(
        plane_of(size, [&](size_t i) { return pixels[i].light / pixels[i].samples; }), window, 2);
    const float dark = 0.1F * mean_of(brightness) + 1e-15F;
    inverse_brightness_ =
        plane_of(size, [&](size_t i) { return 1 / std::hypot(brightness[i], dark); });
    variance_ = blurred(
        plane_of(size,
                 [&](size_t i) { return relative_variance(pixels[i], inverse_brightness_[i]); }),
        window, 4);
    work_ = blurred(plane_of(size, [&](size_t i) { return pixels[i].work / pixels[i].samples; }),
                    window, 1);
}

float PixelStatistics::mean_variance() const { return mean_of(variance_); }

std::vector<float> PixelStatistics::sample_allocation() const {
    // Stratified samples gain more than in proportion, so the factors are nearer to each other than
    // the root would have them.
    Plane sample_allocation = plane_of(
        work_.size(), [&](size_t i) { return std::pow(variance_[i] / work_[i] + 1e-12F, 0.4F); });
    for (int round = 0; round < 3; ++round) {
        const float scale = 1 / mean_of(sample_allocation);
        for (float& allocation : sample_allocation)
            allocation = std::clamp(allocation * scale, 0.25F, 8.F);
    }
    return sample_allocation;
}

std::vector<float> PixelStatistics::pixel_importance(
    std::span<const float> sample_allocation) const {
    const size_t size = work_.size();
    const auto allocation = [&](size_t i) {
        return sample_allocation.empty() ? 1 : sample_allocation[i];
    };
    const float work = mean_of(plane_of(size, [&](size_t i) { return work_[i] * allocation(i); }));
    const float variance =
        mean_of(plane_of(size, [&](size_t i) { return variance_[i] / allocation(i); }));
    // Stratification leaves less error than the samples' variance, which makes each of them worth
    // more.
    // The floor keeps a picture that is already clean from asking for ever more.
    const float scale = 2.5F * std::sqrt(work / (variance + 0.05F));
    return plane_of(size, [&](size_t i) { return scale * inverse_brightness_[i] / allocation(i); });
}

}  // namespace scrim
