#pragma once

#include <map>
#include <string>

#include "scene/formats/vdb_reader/protocol.h"

namespace scrim {

/// A grid of floats. It is written without OpenVDB, which would slow the start of every test.
struct TestGrid {
    std::string name = "density";
    std::map<Voxel, float> voxels;
    std::map<Voxel, float> tiles;  // By their corners. Each is 8 voxels across.
    double voxel_size = 1;
    std::array<double, 3> origin{};  // The centre of voxel 0, 0, 0.
};

/// The bytes of a file in version 224 of the format.
std::string vdb_file_of(std::initializer_list<TestGrid> grids);

}  // namespace scrim
