#include "apps/output/denoiser.h"

#include "apps/comp/color_layers.h"
#include "apps/output/oidn.h"
#include "apps/session/threads.h"
#include "integrator/aov/aov_layout.h"

namespace scrim {
namespace {

using Colors = std::vector<Rgbf>;

Colors colors_at(const Image& image, const ColorChannels& channels) {
    Colors colors(image.window.pixel_count());
    for (size_t pixel = 0; pixel < colors.size(); ++pixel)
        colors[pixel] = color_at(image, pixel, channels);
    return colors;
}

/// Mitsuba's `aov` integrator may have taken the name, with capitals.
Colors normals_of(const Image& image) {
    const size_t first = image.find_channel("N.x").value_or(image.find_channel("N.X").value_or(0));
    return colors_at(image, {first, first + 1, first + 2});
}

std::vector<ColorChannels> color_layers_of(const Image& image, LayerSet set) {
    std::vector<ColorChannels> layers;
    for (const std::string& name : layer_names(image)) {
        const std::optional<ColorChannels> channels = find_color_channels(image, name);
        if (channels && set_of(name) == set) layers.push_back(*channels);
    }
    return layers;
}

Rgbf sum_at(const Image& image, size_t pixel, const std::vector<ColorChannels>& layers) {
    Rgbf sum(0);
    for (const ColorChannels& layer : layers) sum += color_at(image, pixel, layer);
    return sum;
}

bool sums_to_beauty(const Image& image, const std::vector<ColorChannels>& layers) {
    double missing = 0, all = 0;
    for (size_t pixel = 0; pixel < image.window.pixel_count(); ++pixel) {
        all += mean(color_at(image, pixel));
        missing += mean(color_at(image, pixel) - sum_at(image, pixel, layers));
    }
    return std::abs(missing) <= 1e-5 * all;
}

/// The filter is not linear, so layers that went through it only say what share each should have.
void share_out_beauty(Image& image, const std::vector<ColorChannels>& layers) {
    const Rgbf trace(1e-20F);
    for (size_t pixel = 0; pixel < image.window.pixel_count(); ++pixel) {
        const Rgbf sum = sum_at(image, pixel, layers) + trace * float(layers.size());
        for (const ColorChannels& layer : layers)
            set_color(image, pixel,
                      color_at(image, pixel) * ((color_at(image, pixel, layer) + trace) / sum),
                      layer);
    }
}

}  // namespace

Denoiser::Denoiser(Shot& shot) {
    if (shot.scene.is_prelit())
        throw InputError({"--denoise"},
                         "it would take the grain out of a prelit render's plate; use --noise");
    if (shot.sensor.film.channels != FilmSettings::Channels::rgb)
        throw InputError({"--denoise"}, "it needs a film whose pixel format is rgb or rgba");
    Oidn::load();
    Diagnostics already_reported;
    for (const AovLayout::Aov& layer : AovLayout(shot, already_reported).aovs)
        wanted_layers_.push_back(layer.name);
    shot.settings.layers.names.insert(shot.settings.layers.names.end(), {"albedo", "N"});
}

Image Denoiser::denoised(const Image& image) const {
    Oidn filter(image.window, colors_at(image, find_color_channels(image, "albedo").value()),
                normals_of(image), thread_count());

    std::vector<std::string> kept = image.channels;
    std::erase_if(kept, [&](const std::string& channel) {
        const std::string layer = layer_of(channel);
        return (layer == "albedo" || layer == "N") &&
               std::ranges::count(wanted_layers_, layer) == 0;
    });
    kept.insert(kept.end(), {"R", "G", "B"});
    Image result = with_channels(image, kept);
    for (auto name = result.channels.end() - 3; name != result.channels.end(); ++name)
        *name = noisy_layer + ("." + *name);

    const auto denoise = [&](const ColorChannels& layer) {
        const Colors clean = filter.run(colors_at(result, layer));
        for (size_t pixel = 0; pixel < clean.size(); ++pixel)
            set_color(result, pixel, clean[pixel], layer);
    };
    denoise({0, 1, 2});
    for (const LayerSet set : all_layer_sets) {
        std::vector<ColorChannels> layers = color_layers_of(result, set);
        std::erase_if(layers, [&](const ColorChannels& layer) {
            return std::ranges::all_of(colors_at(result, layer),
                                       [](const Rgbf& color) { return mean(color) == 0; });
        });
        std::ranges::for_each(layers, denoise);
        if (sums_to_beauty(image, color_layers_of(image, set))) share_out_beauty(result, layers);
    }
    return result;
}

}  // namespace scrim
