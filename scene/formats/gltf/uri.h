// The two kinds of URI that Scrim follows. Both functions throw InputError.
#pragma once

#include "scene/formats/gltf/json.h"

namespace scrim::gltf {

/// Nothing unless it is a data URI.
std::optional<std::string> data_in(const Json& uri);

/// Refuses one with a scheme, a host or an absolute path.
std::string relative_path_in(const Json& uri);

}  // namespace scrim::gltf
