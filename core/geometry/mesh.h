#pragma once

#include <array>
#include <map>
#include <string>
#include <vector>

#include "core/color/rgb.h"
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

/// A colour, a vector or a number for each vertex or for each face.
struct Primvar {
    bool is_per_face = false;
    std::vector<Rgbf> values;

    /// `weights` are those of the second and third corner of `faces[face]`.
    Rgb at(const Face* faces, Int face, const Vec2& weights) const;
};

/// Names start with `vertex_` or `face_`.
using Primvars = std::map<std::string, Primvar>;

struct Mesh {
    std::vector<Vertex> vertices;
    std::vector<Face> faces;
    bool has_normals = false;
    bool has_uvs = false;
    Primvars primvars;

    /// For a mesh that deforms: its vertices at even steps from the shutter's opening to its close.
    std::vector<std::vector<Vertex>> motion_steps;

    void transform(const Transform& to_world);

    /// Gives each vertex that has no normal the mean one of its faces, weighted by angle (Thürmer
    /// and Wüthrich 1998).
    void smooth_normals();
    void discard_normals();

    /// New normals, smooth only across edges that bend by less than this. Vertices are split to
    /// suit.
    void crease(float degrees);

    /// Some of its faces, with only the vertices that they use.
    Mesh part(size_t first_face, size_t end_face) const;

    void flip_normals();

    float area_of(const Face& face) const;
};

}  // namespace scrim
