#pragma once

#include "bsdf/material.h"

namespace scrim {

// These add to the traits whatever is given.
void read_al_matte(Parameters& in, MaterialTraits& traits);
void read_al_trace_sets(Parameters& in, MaterialTraits& traits);

}  // namespace scrim
