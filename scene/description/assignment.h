#pragma once

#include "scrim/scene_description.h"

namespace scrim {

/// Applies ID.PARAM=VALUE. The parameter decides how the text is read. Throws InputError.
void apply_assignment(SceneDescription& scene, const std::string& text, const Location& where);

inline const Location set_flag{"--set"};

/// Those of --set. The ones for an asset go first, since they may have it read again. Throws
/// InputError.
void apply_assignments(SceneDescription& scene, std::vector<std::string> texts);

}  // namespace scrim
