#pragma once

#include <map>

#include "bsdf/material.h"

namespace scrim {

/// The materials of an OBJ file's .mtl files by name, as Mitsuba 0.6 understood them. A file or an
/// image that is missing is left out, with a warning. Throws InputError.
std::map<std::string, MaterialPtr> read_material_libraries(const Parameters& in,
                                                           const std::string& obj_path,
                                                           const std::vector<std::string>& names);

}  // namespace scrim
