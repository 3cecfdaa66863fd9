#pragma once

#include "integrator/prelit/prelit_paths.h"

namespace scrim {

/// Surveys the light on a shot's stand-ins, and returns the number of rays that it took. It covers
/// the whole frame, so crops match.
uint64_t run_survey(const Shot& shot, PrelitSetting& setting);

}  // namespace scrim
