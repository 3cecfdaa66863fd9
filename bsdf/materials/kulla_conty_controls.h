#pragma once

#include "core/color/rgb.h"

namespace scrim {

/// What the diffuse base receives.
enum class Coupling { exact, imageworks, edge_tint };

/// A `kulla_conty` at one hit, for an integrator that shades it by other means than its lobes.
struct KullaContyControls {
    Rgb albedo, f0, edge_tint;
    Float roughness, anisotropy;
    Coupling coupling = Coupling::exact;
};

}  // namespace scrim
