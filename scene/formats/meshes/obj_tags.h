// OpenSubdiv's tags in an OBJ file, such as `t crease 2/1/0 4 5 2.5`.
#pragma once

#include "core/geometry/mesh.h"

namespace scrim {

struct ObjTagFault {
    std::string name, cause;
};

/// Adds what follows the `t`, or says why it cannot.
std::optional<ObjTagFault> read_obj_tag(std::string_view line, SubdivisionTags& tags);

}  // namespace scrim
