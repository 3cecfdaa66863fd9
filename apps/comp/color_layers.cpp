#include "apps/comp/color_layers.h"

#include "core/io/text.h"
#include "integrator/aov/aov_layout.h"

namespace scrim {
namespace {

void convert_from_xyz(Image& image, const WorkingSpace& space) {
    std::ranges::copy(std::array{"R", "G", "B"}, image.channels.begin());
    image.chromaticities = space.chromaticities();
    for (size_t pixel = 0; pixel < image.window.pixel_count(); ++pixel) {
        const auto [x, y, z] = color_at(image, pixel);
        set_color(image, pixel, space.from_xyz({x, y, z}));
    }
}

}  // namespace

std::string name_of(LayerSet set) {
    return std::array{"light groups", "shading layers", "path layers"}[size_t(set)];
}

std::optional<LayerSet> set_of(const std::string& layer) {
    if (layer.starts_with(light_group_prefix)) return LayerSet::light_groups;
    if (is_shading_layer(layer)) return LayerSet::shading;
    if (layer.starts_with("path_")) return LayerSet::paths;
    return std::nullopt;
}

std::string holder_of_hidden_plate(LayerSet set) {
    return std::array{"light_group_default", "background", "path_rest"}[size_t(set)];
}

std::string layer_of(const std::string& channel) { return channel.substr(0, channel.rfind('.')); }

std::vector<std::string> layer_names(const Image& image) {
    std::vector<std::string> names;
    for (const std::string& channel : image.channels) {
        if (std::ranges::count(names, layer_of(channel)) == 0) names.push_back(layer_of(channel));
    }
    return names;
}

std::optional<ColorChannels> find_color_channels(const Image& image, const std::string& layer) {
    const std::string prefix = layer.empty() ? "" : layer + ".";
    const std::optional<size_t> red = image.find_channel(prefix + "R");
    const std::optional<size_t> green = image.find_channel(prefix + "G");
    const std::optional<size_t> blue = image.find_channel(prefix + "B");
    if (!red || !green || !blue) return std::nullopt;
    return {{*red, *green, *blue}};
}

void check_image(const Image& image) {
    if (image.window.width > 0 && image.window.height > 0 && !image.channels.empty() &&
        image.values.size() == image.window.pixel_count() * image.channels.size())
        return;
    throw InputError({},
                     "an image of " + image.window.size_text() + " with " +
                         counted(image.channels.size(), "channel") + " cannot have " +
                         counted(image.values.size(), "value"),
                     Code::bad_value);
}

Image beauty_of(const Image& image, bool wants_alpha, const WorkingSpace& space) {
    const bool is_rgb = find_color_channels(image, "").has_value();
    const bool is_xyz = !is_rgb && image.find_channel("X") && image.find_channel("Z");
    std::vector<std::string> channels{"Y"};
    if (is_rgb) channels = {"R", "G", "B"};
    if (is_xyz) channels = {"X", "Y", "Z"};
    if (wants_alpha && image.find_channel("A")) channels.emplace_back("A");
    Image beauty = with_channels(image, channels);
    if (is_xyz) convert_from_xyz(beauty, space);
    return beauty;
}

Image with_channels(const Image& image, const std::vector<std::string>& channels) {
    std::vector<std::optional<size_t>> sources(channels.size());
    std::ranges::transform(channels, sources.begin(),
                           [&](const std::string& name) { return image.find_channel(name); });
    Image result{image.frame,
                 image.window,
                 channels,
                 {},
                 image.exact_channels,
                 image.attributes,
                 image.opaque_attributes,
                 image.chromaticities};
    result.values.reserve(image.window.pixel_count() * channels.size());
    for (size_t index = 0; index < image.window.pixel_count(); ++index) {
        for (const std::optional<size_t> source : sources)
            result.values.push_back(source ? image.pixel(index)[*source] : 0);
    }
    return result;
}

}  // namespace scrim
