#include "apps/comp/color_layers.h"
#include "core/image/texels.h"
#include "scrim/regrade.h"

namespace scrim {
namespace {

/// The layers that hold light, and the power of a factor on it that each takes.
std::vector<std::pair<ColorChannels, int>> layers_of_light(const Image& image) {
    std::vector<std::pair<ColorChannels, int>> layers;
    for (const std::string& name : layer_names(image)) {
        const std::optional<ColorChannels> channels = find_color_channels(image, name);
        const bool holds_light = set_of(name) || name.starts_with(plate_aov_prefix) ||
                                 name.starts_with(shadow_group_prefix) || name == "synthetic";
        if (channels && (holds_light || name == "variance"))
            layers.emplace_back(*channels, holds_light ? 1 : 2);
    }
    return layers;
}

}  // namespace

void swap_plate(const Context& context, Image& image, const std::string& plate_path,
                const std::string& name) {
    check_image(image);
    const std::optional<ColorChannels> beauty = find_color_channels(image, "");
    const std::optional<ColorChannels> plate = find_color_channels(image, "plate");
    const std::optional<ColorChannels> multiplier = find_color_channels(image, "multiplier");
    if (!beauty || !plate || !multiplier)
        throw InputError(
            {name},
            R"(--plate needs the layers "plate" and "multiplier"; render with --aov prelit)");
    const StoredImage file = read_stored_image(plate_path);
    const Texels texels(file,
                        Decoder(file, {.use = Encoding::Use::plate}, plate_path, context.color()));
    if (texels.width() != image.frame.width || texels.height() != image.frame.height) {
        throw InputError({plate_path}, "the plate is " + std::to_string(texels.width()) + "x" +
                                           std::to_string(texels.height()) + ", and the render " +
                                           std::to_string(image.frame.width) + "x" +
                                           std::to_string(image.frame.height) +
                                           "; they must be the same");
    }
    if (!image.frame.contains(image.window))
        throw InputError({name}, "it has pixels outside its frame, where no plate reaches");

    const std::vector<std::pair<ColorChannels, int>> layers = layers_of_light(image);
    const Window& window = image.window;
    const Transform to_render = context.color().working_space().conversion_to(image.chromaticities);
    for (size_t index = 0; index < window.pixel_count(); ++index) {
        float* pixel = image.pixel(index);
        const Rgbf color =
            converted(to_render, texels.at(window.x - image.frame.x + int(index % window.width),
                                           window.y - image.frame.y + int(index / window.width)));
        for (size_t channel = 0; channel < 3; ++channel) {
            const float now = std::array{color.r, color.g, color.b}[channel];
            const float before = std::exchange(pixel[(*plate)[channel]], now);
            float& picture = pixel[(*beauty)[channel]];
            // No multiplier can put CG on black.
            picture = before != 0 ? pixel[(*multiplier)[channel]] * now : picture + now;
            if (before == 0) continue;
            for (const auto& [channels, power] : layers)
                pixel[channels[channel]] *= float(std::pow(now / before, power));
        }
    }
}

}  // namespace scrim
