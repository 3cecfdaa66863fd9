// A bake's folder; docs/real_time.md describes its files.
#pragma once

#include "core/color/working_space.h"
#include "lights/emitters/lat_long_map.h"
#include "scene/realtime/fit.h"
#include "scene/realtime/prefilter.h"

namespace scrim {

struct Bake {
    Rgbf source_mean;  // Of the image's pixels, to tell which one it came from.
    PrefilteredMaps maps;

    /// By basis; the multiple-scattering slices and then the diffuse ones.
    std::array<std::vector<FitCoefficients>, basis_names.size()> fits;

    std::optional<Chromaticities> primaries;  // Of one that was read, if its files give them.
};

/// Fills a cube from the map, in the world, without negative light.
CubeMap cube_of(const LatLongMap& lat_long_map, int side);

Bake bake(const LatLongMap& lat_long_map);

void write_bake(const std::string& folder, const Bake& bake, const WorkingSpace& space);

/// Throws InputError.
Bake read_bake(const std::string& folder);

/// Every file that a bake has, by name.
std::vector<std::string> bake_files();

}  // namespace scrim
