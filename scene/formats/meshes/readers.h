// Mesh files. Each reader throws InputError, and returns faces that all refer to real vertices.
#pragma once

#include <string>

#include "core/geometry/mesh.h"

namespace scrim {

/// Wavefront OBJ. A vertex is a distinct triple of position, uv and normal; polygons become fans.
struct ObjFile {
    /// A run of faces with one group and one material.
    struct Part {
        size_t first_face = 0;
        std::string material;
    };

    Mesh mesh;
    std::vector<Part> parts{{}};
    std::vector<std::string> material_libraries;
};

ObjFile read_obj_file(const std::string& path);
inline Mesh read_obj(const std::string& path) { return read_obj_file(path).mesh; }

/// Stanford PLY, as text or in either byte order.
Mesh read_ply(const std::string& path);

/// One mesh from Mitsuba's own format, versions 3 and 4.
Mesh read_serialized(const std::string& path, int shape_index);

}  // namespace scrim
