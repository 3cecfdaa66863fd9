#pragma once

#include "core/plugin/parameters.h"
#include "scene/formats/materialx/network.h"

namespace scrim::materialx {

/// What `openpbr` is built from: a constant wherever the network has one, and else a texture. `in`
/// gets the warnings, files and attributes. `length_scale` is a factor on depths and radii. Throws
/// InputError.
std::vector<Argument> openpbr_arguments(Parameters& in, const Network& network,
                                        float length_scale = 1);

}  // namespace scrim::materialx
