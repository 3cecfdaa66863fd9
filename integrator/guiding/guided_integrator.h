#pragma once

#include "integrator/integrator.h"

namespace scrim {

/// Whether the shot allows path guiding, and has enough samples for it to pay.
bool is_worth_guiding(const Shot& shot);

/// Path tracing that trains its guiding in the first passes, and drops it if it gains too little.
std::unique_ptr<Integrator> make_guided_integrator(const Shot& shot);

}  // namespace scrim
