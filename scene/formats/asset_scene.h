#pragma once

#include "scrim/scene_description.h"

namespace scrim {

/// A whole scene around one asset, whose id is "asset". What the file lacks is made up, with a
/// note. Throws InputError if it cannot be opened.
SceneDescription read_asset_scene(const std::string& path, const LoadOptions& options);

}  // namespace scrim
