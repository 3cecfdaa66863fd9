#pragma once

#include "core/plugin/timing.h"
#include "scene/media/medium.h"
#include "scene/settings/film_settings.h"
#include "scene/view/camera.h"
#include "scene/view/plate.h"

namespace scrim {

struct SamplerSettings final : Object {
    static constexpr int usual_limit = 1 << 16;  // Of a render that noise or the clock ends.

    int samples_per_pixel = 4;
    uint32_t seed = 0;
    bool is_regular = false;  // Every pixel takes the same samples, which leaves no noise.
    float noise =
        0;  // If above 0, regions stop once they are this clean, and the count is only a limit.

    bool is_timed = false;  // The clock may end the render, and the count is only a limit.

    /// The counts that the frame had before samples were added to it.
    std::vector<int> earlier_counts;

    bool is_open_ended() const { return noise > 0 || is_timed; }
    int first_count() const {
        return earlier_counts.empty() ? samples_per_pixel : earlier_counts[0];
    }

    /// What preparations are sized by.
    int expected_samples() const {
        return is_open_ended() ? std::min(first_count(), 128) : first_count();
    }
};

/// A camera with its film and sampler.
struct Sensor final : Object {
    Camera camera;
    FilmSettings film;
    SamplerSettings sampler;
    MediumPtr medium;
    PlatePtr plate;
    bool has_open_shutter = false;
};

void read_field_of_view(Parameters& in, Camera& camera);
Timing read_shutter(Parameters& in);

PluginList sensor_plugins();

}  // namespace scrim
