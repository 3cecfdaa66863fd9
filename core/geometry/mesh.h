#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "core/geometry/primvar.h"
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

/// Lanes index a mesh's words with 32 bits, which bounds its vertices and its faces.
inline constexpr size_t max_mesh_elements = 250'000'000;

/// What a file says of its mesh as a subdivision surface.
struct SubdivisionTags {
    struct Crease {
        std::array<int32_t, 2> points;
        float sharpness;
    };

    struct Corner {
        int32_t point;
        float sharpness;
    };

    std::vector<Crease> creases;
    std::vector<Corner> corners;
    std::vector<int32_t> holes;  // Polygons.
    std::optional<bool> keeps_boundary_corners;

    bool empty() const { return creases.empty() && corners.empty() && holes.empty(); }
};

struct Mesh {
    std::vector<Vertex> vertices;
    std::vector<Face> faces;
    bool has_normals = false;
    bool has_uvs = false;
    Primvars primvars;

    /// For a mesh that deforms: its vertices at even steps from the shutter's opening to its close.
    std::vector<std::vector<Vertex>> motion_steps;

    /// For each face up to the last that does: whether it is of the same polygon as the one before.
    std::vector<bool> continues_polygon;

    bool has_flipped_v = false;  // Its v is 1 minus the file's.

    /// For each vertex, which of its source's points it is. Empty if the source does not say.
    std::vector<int32_t> points;
    SubdivisionTags tags;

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
    Mesh part(std::span<const int32_t> chosen_faces) const;

    /// Of a mesh with the same primvars and motion steps, unless this one is empty.
    void append(const Mesh& other);

    /// Calls `visit(first_face, end_face)`.
    void for_each_polygon(auto&& visit) const {
        for (size_t first = 0, end = 1; first < faces.size(); first = end++) {
            while (end < continues_polygon.size() && continues_polygon[end]) ++end;
            visit(first, end);
        }
    }

    /// Calls `visit(vertices)` for its own, and for those of each motion step.
    void for_each_pose(auto&& visit) {
        visit(vertices);
        for (std::vector<Vertex>& step : motion_steps) visit(step);
    }

    void flip_normals();
    void reverse_winding();

    /// Along the face's normal, and twice as long as its area.
    Vec3d across(const Face& face) const;
    float area_of(const Face& face) const;
};

/// A mesh's normal is zero where it has no direction.
inline Vec3f unit_or_zero(const Vec3d& v) {
    const Vec3f unit(normalize(v));
    return is_finite(unit) ? unit : Vec3f(0, 0, 0);
}

}  // namespace scrim
