// Which sensor renders, and when. Shapes need to know before any sensor is built.
#pragma once

#include "scene/compile/builder.h"

namespace scrim {

/// Its place among the scene's sensors. Throws InputError for a name that none has.
int sensor_number(const SceneDescription& scene, const BuildOptions& options);

/// Null if there is none.
const Property* link_to_sensor(const SceneDescription& scene, const BuildOptions& options);

Timing timing_of(const Context& context, const SceneDescription& scene,
                 const BuildOptions& options);

}  // namespace scrim
