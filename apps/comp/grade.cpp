#include "apps/comp/grade.h"

#include "core/io/text.h"

namespace scrim {
namespace {

std::vector<GradedLayer> layers_in(const Image& image, LayerSet set) {
    std::vector<GradedLayer> layers;
    for (const std::string& name : layer_names(image)) {
        const std::optional<ColorChannels> channels = find_color_channels(image, name);
        if (channels && set_of(name) == set) layers.push_back({name, *channels});
    }
    return layers;
}

bool takes_gain(const Image& image, const std::string& layer) {
    return set_of(layer) && find_color_channels(image, layer);
}

/// The end of a message about `name`, which takes no gain.
std::string alternatives_to(const std::string& name, const Image& image) {
    std::vector<std::string> all;
    std::string lists;
    for (const LayerSet set : all_layer_sets) {
        std::vector<std::string> names;
        for (const GradedLayer& layer : layers_in(image, set)) {
            all.push_back(gain_name(layer.name, image));
            names.push_back(in_quotes(layer.name));
        }
        if (!names.empty()) lists += "\n  " + name_of(set) + ": " + join(names);
    }
    if (all.empty()) return "; none here takes a gain, so render with --aov light_groups";
    return suggestion(name, all) + "\nThese take a gain:" + lists;
}

std::string layer_meant_by(const std::string& name, const Image& image, const std::string& path,
                           Diagnostics& diagnostics) {
    std::string group = std::string(light_group_prefix) + name;
    if (takes_gain(image, name)) {
        if (takes_gain(image, group)) {
            diagnostics.note(
                {path}, in_quotes(name) + " means that layer; the group is " + in_quotes(group));
        }
        return name;
    }
    if (takes_gain(image, group)) return group;
    const bool exists = std::ranges::count(layer_names(image), name) > 0;
    throw InputError({path}, (exists ? in_quotes(name) + " is no share of the beauty's light"
                                     : "there is no layer or light group " + in_quotes(name)) +
                                 alternatives_to(name, image));
}

LayerSet set_to_grade(const std::map<std::string, Gain>& gains, const Image& image) {
    if (gains.empty()) {
        for (const LayerSet set : all_layer_sets) {
            if (!layers_in(image, set).empty()) return set;
        }
        return LayerSet::light_groups;
    }
    const std::string& first = gains.begin()->first;
    const LayerSet set = set_of(first).value();
    for (const auto& [layer, gain] : gains) {
        if (set_of(layer) == set) continue;
        throw InputError({"--gain"}, in_quotes(first) + " and " + in_quotes(layer) +
                                         " overlap, and the file does not say by how much; give "
                                         "gains to the " +
                                         name_of(set) + " or to the " +
                                         name_of(set_of(layer).value()) + ", not both");
    }
    return set;
}

float rounding_of(const Grade& grade, const Image& image) {
    const auto is_exact = [&](const ColorChannels& channels) {
        return image.exact_channels.contains(image.channels[channels[0]]);
    };
    const bool is_all_float = is_exact(grade.beauty) &&
                              std::ranges::all_of(grade.layers, is_exact, &GradedLayer::channels);
    return is_all_float ? 1e-5F : 1e-3F;
}

}  // namespace

Grade read_grade(const std::vector<LayerGain>& gains, const Image& image, const std::string& path,
                 Diagnostics& diagnostics) {
    const std::optional<ColorChannels> beauty = find_color_channels(image, "");
    if (!beauty) throw InputError({path}, "it has no beauty, which is the channels R, G and B");

    std::map<std::string, Gain> given;
    for (const auto& [name, color] : gains) {
        const Gain gain{color.r, color.g, color.b};
        if (!std::ranges::all_of(gain,
                                 [](float factor) { return factor >= 0 && factor < infinity; }))
            throw InputError({"--gain"}, in_quotes(name) + " needs numbers of 0 or more",
                             Code::bad_value);
        const std::string layer = layer_meant_by(name, image, path, diagnostics);
        if (!given.emplace(layer, gain).second)
            throw InputError({"--gain"}, in_quotes(layer) + " is given two gains");
    }

    const LayerSet set = set_to_grade(given, image);
    Grade grade{set, layers_in(image, set), *beauty};
    for (GradedLayer& layer : grade.layers) {
        if (given.contains(layer.name)) layer.gain = given[layer.name];
    }
    grade.rounding = rounding_of(grade, image);
    return grade;
}

std::optional<Grade> plate_grade_of(const Grade& grade, const Image& image) {
    const std::optional<ColorChannels> plate = find_color_channels(image, "plate");
    if (!plate) return std::nullopt;
    Grade plate_grade = grade;
    plate_grade.beauty = *plate;
    for (GradedLayer& layer : plate_grade.layers) {
        const std::optional<ColorChannels> channels =
            find_color_channels(image, std::string(plate_aov_prefix) + layer.name);
        if (!channels) return std::nullopt;
        layer.channels = *channels;
    }
    return plate_grade;
}

std::string gain_name(const std::string& layer, const Image& image) {
    if (!layer.starts_with(light_group_prefix)) return layer;
    const std::string bare = layer.substr(light_group_prefix.size());
    return bare.empty() || bare.starts_with('-') || takes_gain(image, bare) ? layer : bare;
}

}  // namespace scrim
