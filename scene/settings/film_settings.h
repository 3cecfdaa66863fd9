#pragma once

#include "core/image/display.h"
#include "core/image/formats.h"
#include "scene/view/pixel_filter.h"

namespace scrim {

inline constexpr int max_film_side = 1 << 16;
inline constexpr size_t max_film_pixels = 1 << 28;

/// What a scene's `<film>` asks for.
struct FilmSettings final : Object {
    enum class Channels { rgb, luminance, xyz };

    Window frame{0, 0, 768, 576};
    Window crop = frame;
    std::shared_ptr<const PixelFilter> filter = make_gaussian_filter(0.5F);
    Channels channels = Channels::rgb;
    bool has_alpha = false;
    bool adds_light = false;  // As `adds_light_attribute` has it.
    float gain = 1;           // Of the sensor's exposure. It is applied in developing.
    OutputSettings output;
    WorkingSpace working_space;
};

PluginList film_plugins();

}  // namespace scrim
