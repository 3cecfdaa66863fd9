#pragma once

#include "integrator/prelit/prelit_hit_handler.h"

namespace scrim {

/// Samples the irradiance on a shot's proxies, and returns the number of rays that it took. It
/// covers the whole frame, so crops match.
uint64_t fill_irradiance_cache(const Shot& shot, PrelitData& shared);

}  // namespace scrim
