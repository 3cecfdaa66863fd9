#include "apps/comp/color_layers.h"

namespace scrim {

std::string name_of(LayerSet set) {
    return std::array{"light groups", "shading layers", "path layers"}[size_t(set)];
}

std::optional<LayerSet> set_of(const std::string& layer) {
    static const std::set<std::string> shading{
        "direct_diffuse",     "indirect_diffuse",    "direct_backlight",
        "indirect_backlight", "direct_specular",     "indirect_specular",
        "direct_specular_2",  "indirect_specular_2", "sss",
        "refraction",         "single_scatter",      "emission",
        "background"};
    if (layer.starts_with(light_group_prefix)) return LayerSet::light_groups;
    if (shading.contains(layer)) return LayerSet::shading;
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

Image beauty_of(const Image& image, bool wants_alpha) {
    std::vector<std::string> channels{"R", "G", "B"};
    if (!find_color_channels(image, "")) channels = {"Y"};
    if (wants_alpha && image.find_channel("A")) channels.emplace_back("A");
    return with_channels(image, channels);
}

Image with_channels(const Image& image, const std::vector<std::string>& channels) {
    std::vector<size_t> sources(channels.size());
    std::ranges::transform(channels, sources.begin(), [&](const std::string& name) {
        return image.find_channel(name).value();
    });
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
        for (const size_t source : sources) result.values.push_back(image.pixel(index)[source]);
    }
    return result;
}

}  // namespace scrim
