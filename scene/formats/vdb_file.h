#pragma once

#include <string>
#include <vector>

#include "scene/formats/vdb_reader/protocol.h"

namespace scrim {

/// One grid of an OpenVDB file.
struct VdbGrid : VdbHeader {
    std::vector<VdbTile> tiles;
    std::vector<Voxel> leaf_origins;
    std::vector<float> values;  // Of each leaf in turn.
};

/// All its numbers are finite. Throws InputError.
VdbGrid read_vdb_grid(const std::string& path, const std::string& name);

}  // namespace scrim
