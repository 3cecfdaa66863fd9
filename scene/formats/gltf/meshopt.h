#pragma once

#include "scene/formats/gltf/json.h"

namespace scrim::gltf {

/// A buffer view's bytes, from its EXT_meshopt_compression. Throws InputError.
std::string decode_meshopt(const Json& extension, std::string_view packed);

}  // namespace scrim::gltf
