#pragma once

#include "apps/session/scene_options.h"
#include "scene/compile/loader.h"

namespace scrim {

/// What the flags say about reading the file. Throws InputError.
LoadOptions load_options(const SceneOptions& options);

/// Loads a scene and applies the flags to it. Returns nothing if it is unfit.
std::optional<Shot> open_scene(const SceneOptions& options, const LoadOptions& load,
                               Diagnostics& diagnostics);

/// A line for each.
std::string messages_of(const Diagnostics& diagnostics, bool includes_notes = false);

/// Opens a scene, and prints what was noticed.
std::optional<Shot> open_scene(const SceneOptions& options, bool prints_notes);

/// A few lines on what the scene holds and how it would be rendered.
std::string summary_of(const Shot& shot);

}  // namespace scrim
