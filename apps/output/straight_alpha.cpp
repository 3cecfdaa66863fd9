#include "apps/output/straight_alpha.h"

#include "apps/comp/color_layers.h"

namespace scrim {

Image with_room_for_added_light(Image image, float exposure) {
    const auto beauty = find_color_channels(image, ""),
               catcher = find_color_channels(image, "catcher");
    const std::optional<size_t> alpha_channel = image.find_channel("A");
    if (!beauty || !alpha_channel) return image;
    const float white = std::exp2(-exposure);
    for (size_t pixel = 0; pixel < image.window.pixel_count(); ++pixel) {
        float& alpha = image.pixel(pixel)[*alpha_channel];
        const Rgbf color = color_at(image, pixel, *beauty);
        const Rgbf floor = catcher ? color_at(image, pixel, *catcher) : Rgbf(0);
        const Rgbf needed = per_channel(
            [&](float own, float under) {
                return under < white ? (own - alpha * under) / (white - under) : 0;
            },
            color, floor);
        const float raised = std::max(alpha, std::min(max_channel(needed), 1.F));
        set_color(image, pixel, color + floor * (raised - alpha), *beauty);
        alpha = raised;
    }
    return image;
}

}  // namespace scrim
