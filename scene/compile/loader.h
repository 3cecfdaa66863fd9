#pragma once

#include <optional>

#include "scene/formats/mitsuba/document.h"
#include "scene/prelit/plate_set.h"
#include "scene/scene.h"
#include "scene/settings/integrator_settings.h"
#include "scene/view/sensor.h"

namespace scrim {

struct LoadOptions {
    Definitions definitions;
    std::vector<std::string> search_folders;
    std::string integrator;  // Replaces the file's, unless it is empty.
    int sensor = 0;
    std::optional<int> frame;  // It is also `$frame`.
    Element material;          // If it is built, it replaces what the id `material` refers to.
};

/// A scene, and how its file asks for it to be rendered.
struct Shot {
    Scene scene;
    Sensor sensor;
    IntegratorSettings settings;
    PlateSet plates;
    std::vector<std::string> input_files;
};

/// Reports every fault that it can find, and returns nothing if any of them is an error.
std::optional<Shot> load_shot(const std::string& path, const LoadOptions& options,
                              Diagnostics& diagnostics);

}  // namespace scrim
