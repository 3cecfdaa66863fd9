// Sizes and checksums, as checkpoints and shards store them.
#pragma once

#include "scrim/scene_description.h"

namespace scrim {

std::string digest_of_file(const std::string& path);

/// Of what a description says, wherever it was said.
std::string digest_of(const SceneDescription& scene);

}  // namespace scrim
