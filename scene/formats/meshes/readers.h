// Mesh files. Each reader throws InputError, and returns faces that all refer to real vertices.
// Polygons are fans, which `split_concave_polygons` has yet to see. A file that holds no surface
// gives `Mesh::point`.
#pragma once

#include <string>

#include "core/geometry/mesh.h"
#include "core/runtime/diagnostics.h"

namespace scrim {

struct LoadedMesh : Mesh {
    Diagnostics remarks;                        // On what the file holds and the mesh does not.
    bool asks_for_facets = false;               // Mitsuba smooths it all the same.
    std::map<std::string, int> channel_counts;  // Of the attributes that come in parts, such as _x.
};

/// Wavefront OBJ. A vertex is a distinct triple of position, uv and normal.
struct ObjFile {
    struct Mention {
        std::string name;
        Location where;
    };

    /// A run of faces with one group and one material.
    struct Part {
        size_t first_face = 0;
        Mention material;
    };

    LoadedMesh mesh;
    std::vector<Part> parts{{}};
    std::vector<Mention> material_libraries;
};

ObjFile read_obj_file(const std::string& path);
inline LoadedMesh read_obj(const std::string& path) { return read_obj_file(path).mesh; }

/// Stanford PLY, as text or in either byte order.
LoadedMesh read_ply(const std::string& path);

/// The same, but it may have no faces, and no vertices.
LoadedMesh read_ply_points(const std::string& path);

/// One mesh from Mitsuba's own format, versions 3 and 4.
LoadedMesh read_serialized(const std::string& path, int shape_index);

}  // namespace scrim
