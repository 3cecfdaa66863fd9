#pragma once

#include "scene/prelit/proxy_material.h"

namespace scrim {

class Scene;

/// The photographs of a shot.
struct PlateSet {
    PlateSet() = default;
    PlateSet(const Scene& scene, const std::shared_ptr<const Sensor>& sensor);

    /// What stands behind the CG. It may be null.
    PlatePtr backdrop;

    /// For a proxy that names none.
    RadianceSources usual_sources;

    /// Every projector that looks through the camera that renders.
    std::vector<const PlateProjector*> own_plates;
};

/// Warns of what would make a prelit render of this frame look wrong.
void check_plates(const PlateSet& plates, const Scene& scene, const Window& frame,
                  Diagnostics& diagnostics);

}  // namespace scrim
