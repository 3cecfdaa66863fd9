#pragma once

#include "core/math/table.h"

namespace scrim {

/// By `GaussianFacets::position_of`, the root of the cone, and anisotropy. Each is computed when it
/// is first needed.
const Table<4>& round_gaussian_normalisers();
const Table<4>& stretched_gaussian_normalisers();

}  // namespace scrim
