#pragma once

#include "apps/commands.h"
#include "scene/loader.h"

namespace scrim {

/// Loads a scene, applies the flags to it and prints what was noticed. Returns nothing if it is
/// unfit.
std::optional<Shot> open_scene(const SceneOptions& options, bool prints_notes);

/// A few lines on what the scene holds and how it would be rendered.
std::string summary_of(const Shot& shot);

}  // namespace scrim
