#pragma once

#include "integrator/path/medium_stacks.h"
#include "scene/shot.h"

namespace scrim {

/// What each light is inside, as a camera path that came to it would believe. Empty if the scene
/// has nothing to be inside.
std::vector<MediumStacks::Interiors> media_around_lights(const Shot& shot);

}  // namespace scrim
