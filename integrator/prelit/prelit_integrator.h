#pragma once

#include "integrator/integrator.h"

namespace scrim {

/// Path tracing over plates and probes. It fills its irradiance cache before it returns.
std::unique_ptr<Integrator> make_prelit_integrator(const Shot& shot);

}  // namespace scrim
