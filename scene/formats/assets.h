// The `gltf` shapes of a description, which are groups that a file fills.
#pragma once

#include "scrim/scene_description.h"

namespace scrim {

/// By its extension.
bool is_asset_file(const std::string& path);

bool is_asset(const Node& node);

/// Reads each asset that has not been read as it is now asked for, or whose files have changed. Its
/// old nodes go, with any edits of them. Problems are kept in the source, for a commit to report.
void import_assets(SceneDescription& scene, std::optional<int> frame);

}  // namespace scrim
