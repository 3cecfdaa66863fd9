#pragma once

#include <map>

#include "bsdf/material.h"
#include "scene/formats/meshes/readers.h"

namespace scrim {

using MaterialsByName = std::map<std::string, MaterialPtr>;

/// Adds those that the parts of an OBJ file name and that are still missing, from its .mtl files.
/// A file, an image or a material that cannot be found is left out, with a warning. Throws
/// InputError.
void add_from_libraries(const Parameters& in, const std::string& obj_path, const ObjFile& obj,
                        MaterialsByName& materials);

}  // namespace scrim
