#pragma once

#include <array>
#include <functional>
#include <map>
#include <span>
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

    /// For each face up to the last that does: whether it goes on with the fan of the one before.
    std::vector<bool> continues_polygon;

    bool has_flipped_v = false;  // Its v is 1 minus the file's.

    /// One triangle with no area, which stands in for a shape that has none.
    static Mesh point(const Vec3f& position = {0, 0, 0});

    /// As a fan. It needs three corners or more.
    void add_polygon(std::span<const int32_t> corners);

    /// Corners go on sharing a vertex only where `key_of(face, corner)` is the same for them.
    void split_vertices(const std::function<uint64_t(size_t, int)>& key_of);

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

    /// Along the face's normal, and twice as long as its area.
    Vec3d across(const Face& face) const;
    float area_of(const Face& face) const;
};

}  // namespace scrim
