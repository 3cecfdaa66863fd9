// OpenVDB takes 57 MB to load, and trusts its files. So it runs in a program of its own, and a
// damaged file can crash only that. `scrim_vdb FILE GRID` writes a `VdbHeader` to its output, and
// then either a complaint, or the tiles, the leaves' origins and the leaves' values.
#pragma once

#include <array>
#include <cstdint>

namespace scrim {

inline constexpr const char* vdb_reader_file = "lib/scrim_vdb";

using Voxel = std::array<int32_t, 3>;

/// A leaf has this many voxels each way. Channels vary fastest, and then x.
inline constexpr int vdb_leaf_side = 8, vdb_leaf_size = 512;

/// A cube of voxels that are all alike.
struct VdbTile {
    Voxel origin;
    int32_t side;
    std::array<float, 3> value;
};

struct VdbHeader {
    uint64_t complaint_length;  // If it is not 0, the rest means nothing.
    uint64_t tile_count, leaf_count;
    std::array<double, 12> to_world;  // Of a voxel's index: three axes, and the origin.
    std::array<float, 3> background;
    int32_t channels;
    int32_t namesakes;  // Other grids that have the same name.
};

}  // namespace scrim
