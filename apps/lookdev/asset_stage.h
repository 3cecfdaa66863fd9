// Whole assets on the rig. They keep their size, since absorption and scattering depend on it, so
// the rig is scaled to them.
#pragma once

#include "apps/lookdev/material_file.h"
#include "apps/lookdev/rig.h"

namespace scrim {

/// A description of nothing but that asset, without its lights. Its id is "asset".
SceneDescription describe_asset(const MaterialName& name);

/// See `outline_of`. Throws InputError.
std::vector<Vec3f> outline_of_asset(const std::string& path,
                                    const std::vector<std::string>& assignments = {});

/// One place and one view for some assets, so that a change of size or position shows.
class AssetStage {
public:
    /// `assignments` are those of --set, and `aspect` is that of the pictures. Throws InputError.
    AssetStage(const std::set<std::string>& paths, const std::vector<std::string>& assignments,
               float aspect);

    /// The description of one of them, with a rig added. `turn` is in degrees.
    SceneDescription staged(SceneDescription asset, const SceneDescription& rig, double turn) const;

private:
    AssetStage(const std::vector<Vec3f>& outline, const std::string& file, float aspect);

    Footing footing_;
    Matrix view_;  // In the rig's units.
};

}  // namespace scrim
