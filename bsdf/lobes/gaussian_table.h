// Each is computed when it is first needed.
#pragma once

#include "core/math/table.h"

namespace scrim {

/// By the height in `GaussianMicrofacets::position_of`, and the root of the cone.
const Table<2>& round_gaussian_normalisers();

/// By height, azimuth, the root of the cone, and anisotropy.
const Table<4>& stretched_gaussian_normalisers();

}  // namespace scrim
