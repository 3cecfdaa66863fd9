#pragma once

#include "apps/comp/color_layers.h"
#include "core/runtime/diagnostics.h"
#include "scrim/regrade.h"

namespace scrim {

using Gain = std::array<float, 3>;
inline constexpr Gain unit_gain{1, 1, 1};

struct GradedLayer {
    std::string name;
    ColorChannels channels;
    Gain gain = unit_gain;
};

/// A gain for every layer that an image has of one set.
struct Grade {
    LayerSet set = LayerSet::light_groups;
    std::vector<GradedLayer> layers;
    ColorChannels beauty{};

    /// How far, relative to their size, storage alone can put the layers' sum from the beauty.
    float rounding = 0;

    bool changes_nothing() const {
        return std::ranges::count(layers, unit_gain, &GradedLayer::gain) == std::ssize(layers);
    }
};

/// For the image at `path`. With no gains, the set is the first that
/// the image has. Throws InputError.
Grade read_grade(const std::vector<LayerGain>& gains, const Image& image, const std::string& path,
                 Diagnostics& diagnostics);

/// The same gains on a prelit render's plate and its plate AOVs. Nothing for any other
/// image.
std::optional<Grade> plate_grade_of(const Grade& grade, const Image& image);

/// The shortest name by which `--gain` finds this layer.
std::string gain_name(const std::string& layer, const Image& image);

}  // namespace scrim
