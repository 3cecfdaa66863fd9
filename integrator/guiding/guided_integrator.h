#pragma once

#include "integrator/integrator.h"

namespace scrim {

/// Whether the shot allows path guiding, and has enough samples for it to pay.
bool is_worth_guiding(const Shot& shot);

/// Path tracing that learns from its first passes, unless a pilot render finds nothing to gain.
std::unique_ptr<Integrator> make_guided_integrator(const Shot& shot);

}  // namespace scrim
