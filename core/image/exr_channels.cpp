#include "core/image/exr_channels.h"

#include <algorithm>
#include <array>
#include <map>

#include "core/io/text.h"

namespace scrim {
namespace {

using Model = ExrLayer::Model;

/// The full names of a layer's channels, by their last parts in lower case.
using LayerChannels = std::map<std::string, std::string>;

std::string take_channel(LayerChannels& channels, const std::vector<std::string>& spellings) {
    for (const std::string& spelling : spellings) {
        if (auto entry = channels.extract(spelling)) return entry.mapped();
    }
    return "";
}

void assign_channels(ExrLayer& layer, LayerChannels left) {
    const auto take = [&](const std::vector<std::string>& spellings) {
        return take_channel(left, spellings);
    };
    const std::string alpha = left.size() > 1 ? take({"a", "alpha"}) : "";
    const std::vector colors{take({"r", "red"}), take({"g", "green"}), take({"b", "blue"})};
    const auto first_color = std::ranges::find_if_not(colors, &std::string::empty);
    if (std::ranges::count(colors, "") < 2) {
        std::tie(layer.model, layer.channels) = std::pair(Model::rgb, colors);
    } else if (first_color != colors.end()) {
        std::tie(layer.model, layer.channels) = std::pair(Model::grey, std::vector{*first_color});
    } else if (left.contains("y") && left.contains("ry") && left.contains("by")) {
        layer.model = Model::luminance_chroma;
        layer.channels = {left["y"], left["ry"], left["by"]};
    } else if (left.contains("x") && left.contains("y")) {
        // In a named layer they are more likely a position or a normal.
        layer.model = layer.name.empty() && left.contains("z") ? Model::xyz : Model::other;
        layer.channels = {take({"x"}), take({"y"}), take({"z"})};
    } else if (left.contains("y")) {
        std::tie(layer.model, layer.channels) = std::pair(Model::grey, std::vector{left["y"]});
    } else {
        for (const auto& [suffix, channel] : left) layer.channels.push_back(channel);
        if (left.size() > 1) {
            layer.warning = "it has no colour channels, so " + in_quotes(layer.channels.front()) +
                            " and the next are read as RGB";
            layer.channels.resize(3);
        }
    }
    if (!alpha.empty()) layer.channels.push_back(alpha);
}

bool names_beauty(const std::string& name) {
    constexpr std::array names{"combined", "beauty", "rgba", "rgb", "main", "c", "ci"};
    return std::ranges::count(names, lowercase(name.substr(name.rfind('.') + 1))) > 0;
}

/// From 3 for the picture that the file is of, to 0 for data.
int standing_of(const ExrLayer& layer, const std::string& part_name, size_t part_count) {
    if (layer.model == Model::other) return 0;
    if (layer.name.empty() && (part_count == 1 || names_beauty(part_name))) return 3;
    return names_beauty(layer.name) ? 2 : 1;
}

}  // namespace

ExrLayer find_main_layer(const std::vector<ExrPart>& parts) {
    std::multimap<int, ExrLayer, std::greater<>> layers;
    for (size_t part = 0; part < parts.size(); ++part) {
        std::map<std::string, LayerChannels> by_layer;
        for (const std::string& channel : parts[part].channels) {
            const size_t suffix = channel.rfind('.') + 1;
            by_layer[channel.substr(0, std::max<size_t>(suffix, 1) - 1)].try_emplace(
                lowercase(channel.substr(suffix)), channel);
        }
        for (const auto& [name, channels] : by_layer) {
            ExrLayer layer{int(part), name};
            assign_channels(layer, channels);
            layers.emplace(standing_of(layer, parts[part].name, parts.size()), layer);
        }
    }
    auto [standing, layer] = *layers.begin();
    if (layers.size() > 1 && (standing < 2 || layers.count(standing) > 1)) {
        const std::string& name = layer.name.empty() ? parts[layer.part].name : layer.name;
        layer.warning = "it has " + counted(layers.size(), "layer") +
                        ", and no one of them is the beauty; " +
                        in_quotes(name.empty() ? layer.channels.front() : name) + " is read";
    }
    return layer;
}

}  // namespace scrim
