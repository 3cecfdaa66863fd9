#pragma once

#include "integrator/integrator.h"

namespace scrim {

struct LightPathPlan;

/// Adds paths from the lights to plain or guided path tracing, if the shot needs them or gains by
/// them. Otherwise it returns the path tracer.
std::unique_ptr<Integrator> with_light_paths(const Shot& shot,
                                             std::unique_ptr<Integrator> path_tracer);

/// The same, by a given plan.
std::unique_ptr<Integrator> with_light_paths(const Shot& shot,
                                             std::unique_ptr<Integrator> path_tracer,
                                             LightPathPlan plan);

}  // namespace scrim
