#pragma once

#include "integrator/film/film.h"
#include "integrator/frame/work_unit.h"
#include "integrator/path/path.h"
#include "scene/view/sensor.h"

namespace scrim {

/// Hands out the camera paths of one work unit.
class CameraRayGenerator {
public:
    struct Batch {
        Path path;
        Mask active;
        Int pixel;         // Counted along the rows of the tile.
        Mask is_negative;  // It is on a negative lobe of the filter.
    };

    enum class Aim { filtered, pixel_centre };

    CameraRayGenerator(const Sensor& sensor, int medium, const WorkUnit& unit)
        : sensor_(sensor), medium_(medium), unit_(unit) {}

    bool empty() const { return next_ >= unit_.path_count(); }
    Batch take(Aim aim = Aim::filtered);

private:
    const Sensor& sensor_;
    int medium_;
    const WorkUnit& unit_;
    int next_ = 0;
};

}  // namespace scrim
