// The `gltf` and `usd` shapes of a description, which are groups that a file fills.
#pragma once

#include <array>

#include "scrim/scene_description.h"

namespace scrim {

inline constexpr std::array stage_extensions{".usd", ".usda", ".usdc", ".usdz"};

/// The type of shape that reads it, by its extension. Empty if none does.
std::string asset_type_of(const std::string& path);

inline bool is_asset_file(const std::string& path) { return !asset_type_of(path).empty(); }

bool is_asset(const Node& node);

/// Reads each asset that has not been read as it is now asked for, or whose files have changed. Its
/// old nodes go, and only a stage keeps their edits. Problems are kept in the source, for a commit
/// to report.
void import_assets(SceneDescription& scene, std::optional<int> frame);

}  // namespace scrim
