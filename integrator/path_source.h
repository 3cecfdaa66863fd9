#pragma once

#include "integrator/film.h"
#include "integrator/path.h"
#include "integrator/schedule.h"
#include "scene/view/sensor.h"

namespace scrim {

/// Hands out the camera paths of one unit of work. A pixel's samples come together, since rays that
/// run side by side are traced faster.
class PathSource {
public:
    struct Batch {
        Path path;
        Mask active;
        Int pixel;         // Counted along the rows of the tile.
        Mask is_negative;  // It is on a negative lobe of the filter.
    };

    enum class Aim { filtered, pixel_centre };

    PathSource(const Sensor& sensor, int medium, const Window& tile, SampleRange samples)
        : sensor_(sensor), medium_(medium), tile_(tile), samples_(samples) {}

    int total() const { return int(tile_.pixel_count()) * samples_.count; }
    bool empty() const { return next_ >= total(); }
    Batch take(Aim aim = Aim::filtered);

private:
    const Sensor& sensor_;
    int medium_;
    Window tile_;
    SampleRange samples_;
    int next_ = 0;
};

}  // namespace scrim
