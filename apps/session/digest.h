// Sizes and checksums, as checkpoints and shards store them.
#pragma once

#include "scrim/scene_description.h"

namespace scrim {

std::string digest_of_file(const std::string& path);

/// The same, but a large file is read once by a thread, however many frames use it.
std::string digest_of_input(const FileStamp& file);

/// Of what a description says, wherever it was said.
std::string digest_of(const SceneDescription& scene);

}  // namespace scrim
