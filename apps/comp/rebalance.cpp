#include "apps/comp/rebalance.h"

#include <cmath>
#include <limits>

namespace scrim {
namespace {

/// One channel of one pixel: beauty + sum((gain - 1) * layer), so light in no layer stays as it is.
/// If what is left over is only rounding, it follows the layers, or a lamp that is switched off
/// would leave a ghost. Mixer, in apps/pages/web/mixer.js, does the same.
double rebalanced(const float* pixel, const Grade& grade, size_t channel) {
    const double beauty = pixel[grade.beauty[channel]];
    double rest = beauty, change = 0, size = 0, change_of_size = 0;
    for (const GradedLayer& layer : grade.layers) {
        const double light = pixel[layer.channels[channel]];
        const double excess = double(layer.gain[channel]) - 1;
        rest -= light;
        change += excess * light;
        size += std::abs(light);
        change_of_size += excess * std::abs(light);
    }
    const bool is_rounding = std::abs(rest) < grade.rounding * size;
    return beauty + change + (is_rounding ? rest * (change_of_size / size) : 0);
}

float to_finite_float(double value) {
    constexpr double limit = std::numeric_limits<float>::max();
    return float(std::clamp(value, -limit, limit));
}

/// The light that a group loses to shadow grows with the group.
std::vector<GradedLayer> graded_shadow_groups(const Image& image, const Grade& grade) {
    if (grade.set != LayerSet::light_groups) return {};
    std::vector<GradedLayer> shadows;
    for (const GradedLayer& group : grade.layers) {
        const std::string name =
            std::string(shadow_group_prefix) + group.name.substr(light_group_prefix.size());
        if (const std::optional<ColorChannels> channels = find_color_channels(image, name))
            shadows.push_back({name, *channels, group.gain});
    }
    return shadows;
}

}  // namespace

void rebalance(Image& image, const Grade& grade) {
    if (grade.changes_nothing()) return;
    std::vector<GradedLayer> scaled = graded_shadow_groups(image, grade);
    scaled.insert(scaled.end(), grade.layers.begin(), grade.layers.end());
    for (size_t index = 0; index < image.window.pixel_count(); ++index) {
        float* pixel = image.pixel(index);
        for (size_t channel = 0; channel < 3; ++channel) {
            pixel[grade.beauty[channel]] = to_finite_float(rebalanced(pixel, grade, channel));
            for (const GradedLayer& layer : scaled) {
                float& light = pixel[layer.channels[channel]];
                light = to_finite_float(double(light) * layer.gain[channel]);
            }
        }
    }
}

std::vector<std::string> stale_layers(const Image& image, const Grade& grade) {
    if (grade.changes_nothing()) return {};
    std::vector<std::string> layers = layer_names(image);
    std::erase_if(layers, [&](const std::string& layer) {
        if (layer.starts_with(shadow_group_prefix)) return grade.set == LayerSet::light_groups;
        return layer != "variance" && set_of(layer).value_or(grade.set) == grade.set;
    });
    return layers;
}

}  // namespace scrim
