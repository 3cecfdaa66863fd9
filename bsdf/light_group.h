#pragma once

#include "core/runtime/diagnostics.h"

namespace scrim {

class Parameters;

/// The layer that a light's work goes to. An empty name is the default group.
struct LightGroup {
    std::string name;
    Location where;
};

LightGroup read_light_group(Parameters& in);

}  // namespace scrim
