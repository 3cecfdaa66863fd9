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

void scale(float* pixel, const std::vector<GradedLayer>& layers, size_t channel, double factor) {
    for (const GradedLayer& layer : layers) {
        float& light = pixel[layer.channels[channel]];
        light = to_finite_float(double(light) * layer.gain[channel] * factor);
    }
}

/// Null if the file has only a part of the set.
const GradedLayer* holder_in(const Grade& grade) {
    const auto found =
        std::ranges::find(grade.layers, holder_of_hidden_plate(grade.set), &GradedLayer::name);
    return found != grade.layers.end() ? &*found : nullptr;
}

/// Equation 2 of Agland, Reid and Heckenberg 2018: the plate times the ratio of the graded sums, so
/// that gains leave the plate alone wherever CG did. The part that CG hides takes no gain, or
/// grading its layer would dim the CG. PlateMixer, in mixer.js, does the same.
class PlateKeeper {
public:
    PlateKeeper(const Grade& plate_grade, const ColorChannels& picture, const Image& image)
        : plate_grade_(plate_grade),
          picture_(picture),
          coverage_(image.find_channel("synthetic.A")),
          multiplier_(find_color_channels(image, "multiplier")),
          holder_(holder_in(plate_grade)) {}

    /// Takes the graded beauty, and returns the final one and the factor that the layers still
    /// need.
    std::pair<double, double> apply(float* pixel, size_t channel, double graded) const {
        const double plate = pixel[plate_grade_.beauty[channel]];
        const double hidden = holder_ != nullptr && coverage_ ? plate * pixel[*coverage_] : 0;
        const double ungraded = holder_ != nullptr ? (1 - holder_->gain[channel]) * hidden : 0;
        const double sum = rebalanced(pixel, plate_grade_, channel) + ungraded;
        // With all of a pixel's light switched off there is no ratio, but there is still a
        // difference.
        const bool has_ratio = plate != 0 && sum / plate > 1e-6;
        const double factor = has_ratio ? plate / sum : 1;
        // A high gain can overdraw a shadow that is seen in a reflection.
        const double darkest = std::min({double(pixel[picture_[channel]]), plate, 0.});
        const double beauty =
            std::max(has_ratio ? graded * factor : graded + (plate - sum), darkest);

        scale(pixel, plate_grade_.layers, channel, factor);
        if (holder_ != nullptr)
            pixel[holder_->channels[channel]] +=
                float(ungraded * factor + (has_ratio ? 0 : plate - sum));
        if (multiplier_ && plate != 0)
            pixel[(*multiplier_)[channel]] = to_finite_float(beauty / plate);
        return {beauty, factor};
    }

private:
    const Grade& plate_grade_;
    ColorChannels picture_;
    std::optional<size_t> coverage_;
    std::optional<ColorChannels> multiplier_;
    const GradedLayer* holder_;
};

}  // namespace

double rebalance(Image& image, const Grade& grade) {
    if (grade.changes_nothing()) return 0;
    std::vector<GradedLayer> scaled = graded_shadow_groups(image, grade);
    scaled.insert(scaled.end(), grade.layers.begin(), grade.layers.end());
    const std::optional<Grade> plate_grade = plate_grade_of(grade, image);
    std::optional<PlateKeeper> keeper;
    if (plate_grade) keeper.emplace(*plate_grade, grade.beauty, image);
    const GradedLayer* holder = plate_grade ? holder_in(grade) : nullptr;
    size_t starved = 0;
    for (size_t index = 0; index < image.window.pixel_count(); ++index) {
        float* pixel = image.pixel(index);
        for (size_t channel = 0; channel < 3; ++channel) {
            const double graded = rebalanced(pixel, grade, channel);
            const auto [beauty, factor] =
                keeper ? keeper->apply(pixel, channel, graded) : std::pair(graded, 1.);
            pixel[grade.beauty[channel]] = to_finite_float(beauty);
            scale(pixel, scaled, channel, factor);
            // Where the ratio fails or is cut off, the set must still sum to the beauty.
            if (holder != nullptr)
                pixel[holder->channels[channel]] += to_finite_float(beauty - graded * factor);
            if (factor > starved_plate_ratio) ++starved;
        }
    }
    return double(starved) / double(3 * image.window.pixel_count());
}

bool is_stale(const std::string& channel, const Grade& grade) {
    if (grade.changes_nothing() || channel == "synthetic.A") return false;
    std::string layer = layer_of(channel);
    if (layer.starts_with(plate_aov_prefix)) layer.erase(0, plate_aov_prefix.size());
    if (layer.starts_with(shadow_group_prefix)) return grade.set != LayerSet::light_groups;
    return layer == "variance" || layer == noisy_layer || layer == "synthetic" ||
           layer.ends_with("_diffuse_raw") || set_of(layer).value_or(grade.set) != grade.set;
}

}  // namespace scrim
