// What the names of an EXR's channels say about its layers.
#pragma once

#include "core/color/working_space.h"
#include "core/image/image.h"

namespace scrim {

/// Each of these, when whole, sums to the beauty.
enum class LayerSet { light_groups, shading, paths };

inline constexpr std::array all_layer_sets{LayerSet::light_groups, LayerSet::shading,
                                           LayerSet::paths};

/// Such as "light groups".
std::string name_of(LayerSet set);

/// Nothing for a layer that is no share of the beauty.
std::optional<LayerSet> set_of(const std::string& layer);

inline constexpr std::string_view light_group_prefix = "light_group_";
inline constexpr std::string_view shadow_group_prefix = "shadow_group_";

/// The beauty as it was before denoising.
inline constexpr const char* noisy_layer = "noisy";

inline constexpr std::string_view plate_aov_prefix = "prelit_";

/// The layer of a set whose plate AOV holds the part of the plate that CG hides.
std::string holder_of_hidden_plate(LayerSet set);

/// A channel without a dot, such as Z, is a layer by itself.
std::string layer_of(const std::string& channel);

/// Every layer once, in the image's order.
std::vector<std::string> layer_names(const Image& image);

/// The beauty is the layer with no name.
std::optional<ColorChannels> find_color_channels(const Image& image, const std::string& layer);

/// For an image from a caller. Throws InputError if its values do not fit its size.
void check_image(const Image& image);

/// R, G and B alone, or else Y, and A if it is wanted and there.
Image beauty_of(const Image& image, bool wants_alpha, const WorkingSpace& space);

/// With these channels alone, in this order. One that it lacks is 0.
Image with_channels(const Image& image, const std::vector<std::string>& channels);

}  // namespace scrim
