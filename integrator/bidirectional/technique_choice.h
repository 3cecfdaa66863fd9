#pragma once

#include "integrator/bidirectional/light_path_plan.h"

namespace scrim {

/// Finds by pilot renders which techniques give the least error for the time, and trains the
/// emission. Nothing if the path tracer does best alone.
std::optional<LightPathPlan> plan_light_paths(const Shot& shot);

}  // namespace scrim
