#pragma once

#include "scene/realtime/cube_map.h"

namespace scrim {

/// An environment as each lobe of `kulla_conty` sees it, for the split sum (Karis 2013; Square
/// Enix's 2020 report on the Imageworks model).
struct PrefilteredMaps {
    static constexpr int specular_mips = 7, multiple_scattering_slices = 8, diffuse_steps = 4;

    // By roughness, at even steps from 0 to 1.
    std::vector<CubeMap> specular, multiple_scattering;  // Files call the second "matte".

    // By f0 and then roughness, likewise.
    std::vector<CubeMap> diffuse;
};

/// `environment` becomes the first specular mip. `side` is that of the other two maps.
PrefilteredMaps prefilter(CubeMap environment, int side);

}  // namespace scrim
