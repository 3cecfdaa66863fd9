#pragma once

#include "scrim/scene_description.h"

namespace scrim {

/// A checksum of what a description says, wherever it was said. Checkpoints store it.
std::string digest_of(const SceneDescription& scene);

}  // namespace scrim
