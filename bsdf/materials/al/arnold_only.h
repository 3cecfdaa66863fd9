#pragma once

#include "core/plugin/parameters.h"

namespace scrim {

/// Accepts the parameters of alShaders that only steer Arnold, so that its looks load unchanged.
void ignore_arnold_surface_controls(Parameters& in);
void ignore_arnold_hair_controls(Parameters& in);

}  // namespace scrim
