#pragma once

#include <optional>

#include "bsdf/coefficients.h"
#include "core/plugin/parameters.h"

namespace scrim {

/// The medium that al_surface's `ss` controls describe, unless it is clear.
std::optional<BasicCoefficients<float>> read_al_interior(Parameters& in);

}  // namespace scrim
