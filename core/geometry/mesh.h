#pragma once

#include <array>
#include <vector>

#include "core/math/transform.h"

namespace scrim {

/// Half a cache line, so that shading a hit touches few of them.
template <class T>
struct BasicVertex {
    Vector3<T> position;
    Vector3<T> normal;  // Zero means the face's own.
    Vector2<T> uv;
};

using Vertex = BasicVertex<float>;
using Face = std::array<int32_t, 3>;

/// Lanes index a mesh's words with 32 bits, which bounds its vertices and its faces.
inline constexpr size_t max_mesh_elements = 250'000'000;

struct Mesh {
    std::vector<Vertex> vertices;
    std::vector<Face> faces;
    bool has_normals = false;
    bool has_uvs = false;

    void transform(const Transform& to_world);

    /// Gives each vertex the mean normal of its faces, weighted by angle (Thürmer and Wüthrich
    /// 1998).
    void smooth_normals();
    void discard_normals();

    void flip_normals();

    float area_of(const Face& face) const;
};

}  // namespace scrim
