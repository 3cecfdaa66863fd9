#pragma once

#include "integrator/integrator.h"

namespace scrim {

/// Shades what the camera sees as a game would, by the split-sum approximation (Karis 2013).
std::unique_ptr<Integrator> make_split_sum_integrator(const Shot& shot);

}  // namespace scrim
