#pragma once

#include "scene/shot.h"
#include "scrim/session.h"

namespace scrim {

Footprint footprint_of(const Shot& shot, const RenderSettings& settings, int threads);

}  // namespace scrim
