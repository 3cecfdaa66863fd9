#include "scrim/denoise.h"

#include "apps/comp/color_layers.h"
#include "apps/output/oidn.h"
#include "core/image/display.h"
#include "scrim/diagnostic.h"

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
std::optional<ColorChannels> normal_channels(const Image& image) {
    for (const auto& names : {std::array{"N.x", "N.y", "N.z"}, {"N.X", "N.Y", "N.Z"}}) {
        const auto x = image.find_channel(names[0]), y = image.find_channel(names[1]),
                   z = image.find_channel(names[2]);
        if (x && y && z) return {{*x, *y, *z}};
    }
    return std::nullopt;
}

void check_denoisable(const Image& image) {
    check_image(image);
    if (!find_color_channels(image, "")) throw InputError({"denoise"}, "it needs an RGB beauty");
    if (find_color_channels(image, noisy_layer))
        throw InputError({"denoise"}, "the image is already denoised");
    if (find_color_channels(image, "plate"))
        throw InputError({"denoise"}, "it would take the grain out of a prelit render's plate");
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
    const ColorChannels beauty = find_color_channels(image, "").value();
    double missing = 0, all = 0;
    for (size_t pixel = 0; pixel < image.window.pixel_count(); ++pixel) {
        all += mean(color_at(image, pixel, beauty));
        missing += mean(color_at(image, pixel, beauty) - sum_at(image, pixel, layers));
    }
    return std::abs(missing) <= 1e-5 * all;
}

/// The filter is not linear, so layers that went through it only say what share each should have.
void share_out_beauty(Image& image, const std::vector<ColorChannels>& layers) {
    const ColorChannels beauty = find_color_channels(image, "").value();
    const Rgbf trace(1e-20F);
    for (size_t pixel = 0; pixel < image.window.pixel_count(); ++pixel) {
        const Rgbf sum = sum_at(image, pixel, layers) + trace * float(layers.size());
        for (const ColorChannels& layer : layers)
            set_color(
                image, pixel,
                color_at(image, pixel, beauty) * ((color_at(image, pixel, layer) + trace) / sum),
                layer);
    }
}

/// The filter must not fray what is solid, nor haze what is empty.
void replace_alpha(Image& image, size_t channel, const Colors& clean) {
    constexpr float margin = 0.02F;
    for (size_t pixel = 0; pixel < clean.size(); ++pixel) {
        float& alpha = image.pixel(pixel)[channel];
        const float filtered = std::clamp(mean(clean[pixel]), 0.F, 1.F);
        const bool is_kept =
            (alpha == 1 && filtered > 1 - margin) || (alpha == 0 && filtered < 0.1F * margin);
        if (!is_kept) alpha = filtered;
    }
}

}  // namespace

bool can_denoise() try {
    Oidn::load();
    return true;
} catch (const InputError&) {
    return false;
}

Image denoise(const Context& context, const Image& image) {
    check_denoisable(image);
    Oidn::load();
    const auto albedo = find_color_channels(image, "albedo"), normal = normal_channels(image);
    Oidn filter(image.window, albedo ? colors_at(image, *albedo) : Colors(),
                albedo && normal ? colors_at(image, *normal) : Colors(), context.threads());

    std::vector<std::string> channels = image.channels;
    channels.insert(channels.end(), {"R", "G", "B"});
    Image result = with_channels(image, channels);
    for (auto name = result.channels.end() - 3; name != result.channels.end(); ++name)
        *name = noisy_layer + ("." + *name);

    const auto clean_up = [&](const ColorChannels& layer) {
        const Colors clean = filter.run(colors_at(result, layer));
        for (size_t pixel = 0; pixel < clean.size(); ++pixel)
            set_color(result, pixel, clean[pixel], layer);
    };
    clean_up(find_color_channels(image, "").value());
    if (const auto floor = find_color_channels(image, "catcher")) clean_up(*floor);
    // A catcher's shadow and transparent glass have their noise in alpha.
    if (const auto alpha = image.find_channel("A");
        alpha && image.attributes.contains(adds_light_attribute)) {
        replace_alpha(result, *alpha, filter.run(colors_at(image, {*alpha, *alpha, *alpha})));
    }
    for (const LayerSet set : all_layer_sets) {
        std::vector<ColorChannels> layers = color_layers_of(result, set);
        std::erase_if(layers, [&](const ColorChannels& layer) {
            return std::ranges::all_of(colors_at(result, layer),
                                       [](const Rgbf& color) { return mean(color) == 0; });
        });
        std::ranges::for_each(layers, clean_up);
        if (sums_to_beauty(image, color_layers_of(image, set))) share_out_beauty(result, layers);
    }
    return result;
}

}  // namespace scrim
