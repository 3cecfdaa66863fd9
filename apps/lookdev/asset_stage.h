// Whole assets on the rig. They keep their size, since absorption and scattering depend on it, so
// the rig is scaled to them.
#pragma once

#include "apps/lookdev/material_file.h"
#include "apps/lookdev/rig.h"

namespace scrim {

/// A description of nothing but that asset, without its lights. Its id is "asset".
SceneDescription describe_asset(const MaterialName& name);

/// See `outline_of`. Throws InputError.
std::vector<Vec3f> outline_of_asset(const std::string& path);

/// Adds a rig to that description. `turn` is in degrees.
SceneDescription staged(SceneDescription asset, const SceneDescription& rig, const Footing& footing,
                        double turn);

}  // namespace scrim
