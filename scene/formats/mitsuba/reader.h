// Mitsuba's XML, in any of its versions.
#pragma once

#include "scrim/scene_description.h"

namespace scrim {

/// As `load_scene`, but it says nothing of unused definitions.
SceneDescription read_mitsuba(const std::string& path, const LoadOptions& options);

}  // namespace scrim
