#pragma once

#include "core/plugin/parameters.h"
#include "scene/formats/materialx/network.h"

namespace scrim::materialx {

/// The material that a `materialx` bsdf names, with the inputs that its parameters override. It
/// asks `in` for each input that can be. Throws InputError.
Network read_material(Parameters& in);

}  // namespace scrim::materialx
