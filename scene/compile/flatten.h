#pragma once

#include "scene/compile/builder.h"

namespace scrim {

/// The same scene without groups: each of their members stands in the world, as it does while the
/// shutter is open. A shape that is held twice becomes instances. Nothing if the scene has no
/// group. Throws InputError.
std::optional<SceneDescription> flatten(const Context& context, const SceneDescription& scene,
                                        const BuildOptions& options, Diagnostics& diagnostics);

}  // namespace scrim
