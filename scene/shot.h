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

    bool shows(const Environment& environment) const {
        return environment.controls().is_visible && !settings.hides_emitters;
    }

    /// Otherwise the picture is transparent where the camera sees no shape.
    bool shows_backdrop() const {
        return std::ranges::any_of(scene.lights().environments(), [&](const auto& environment) {
            return shows(*environment.light) && environment.light->fills_background();
        });
    }
};

}  // namespace scrim
