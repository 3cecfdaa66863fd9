#pragma once

#include "scene/media/medium.h"
#include "scene/view/camera.h"
#include "scene/view/film_settings.h"
#include "scene/view/plate.h"

namespace scrim {

struct SamplerSettings final : Object {
    int samples_per_pixel = 4;
    uint32_t seed = 0;
};

/// A camera with its film and sampler.
struct Sensor final : Object {
    Camera camera;
    FilmSettings film;
    SamplerSettings sampler;
    MediumPtr medium;
    PlatePtr plate;
};

PluginList sensor_plugins();

}  // namespace scrim
