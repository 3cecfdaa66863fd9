#pragma once

#include "scene/shot.h"
#include "scrim/session.h"

namespace scrim {

Footprint footprint_of(const Shot& shot, const RenderSettings& settings, int threads);

/// Throws std::runtime_error if the render cannot fit in memory. Returns a warning if it may not.
std::optional<Diagnostic> check_memory(const Footprint& footprint, const Location& scene);

}  // namespace scrim
