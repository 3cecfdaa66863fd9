#pragma once

#include "scene/prelit/plate_set.h"
#include "scene/scene.h"
#include "scene/settings/integrator_settings.h"
#include "scene/view/sensor.h"

namespace scrim {

/// A scene, and how its description asks for it to be rendered.
struct Shot {
    Scene scene;
    Sensor sensor;
    IntegratorSettings settings;
    PlateSet plates;
    std::vector<FileStamp> input_files;  // Each once, as it was when it was read.
};

}  // namespace scrim
