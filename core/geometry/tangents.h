// Tangents as MikkTSpace has them (Mikkelsen 2008), which is what normal maps are baked against.
#pragma once

#include "core/geometry/mesh.h"

namespace scrim {

/// The bitangent is `handedness * cross(normal, tangent)`. It follows the v of the mesh's file.
struct Tangents {
    Primvar tangents, handedness;
};

/// For each vertex as it is. All the faces of one should have their uvs the same way round.
Tangents tangents_of(const Mesh& mesh);

/// Splits the vertices where mirrored uvs meet, and adds the two primvars.
void add_tangents(Mesh& mesh);

/// Makes the two primvars of `vertex_tangent` and `vertex_tangent_w`, if the mesh has the first.
void adopt_tangents(Mesh& mesh);

}  // namespace scrim
