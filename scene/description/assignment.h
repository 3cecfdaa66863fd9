#pragma once

#include "scrim/scene_description.h"

namespace scrim {

/// Applies ID.PARAM=VALUE. The parameter decides how the text is read. Throws InputError.
void apply_assignment(SceneDescription& scene, const std::string& text, const Location& where);

}  // namespace scrim
