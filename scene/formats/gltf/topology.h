#pragma once

#include "core/math/vector.h"
#include "scene/formats/gltf/accessors.h"

namespace scrim::gltf {

/// The triangles of a primitive, whatever its mode. Points and lines become small solids.
class Topology {
public:
    /// `corners` are its indices, or nothing if it has none. `line_width` is a share of its size.
    /// Throws InputError.
    Topology(Document& document, const Json& primitive, std::optional<Array> corners,
             const Array& positions, float line_width);

    /// Three for each triangle. There may be none.
    const Array& indices() const { return indices_; }
    size_t vertex_count() const { return vertex_count_; }

    /// Whether it is made of points or lines.
    bool is_thickened() const { return !offsets_.empty(); }

    /// An attribute for the vertices of those triangles.
    Array rows_from(const Array& attribute) const;
    Array positions_from(const Array& positions) const;

private:
    void thicken_points(std::span<const int32_t> points, float radius);
    void thicken_lines(std::span<const int32_t> ends, const Array& positions, float radius);
    void drop_unused_vertices();

    Array indices_{std::vector<int32_t>()};
    size_t vertex_count_;
    std::vector<int32_t> sources_;  // For each vertex. Empty if they are the primitive's own.
    std::vector<Vec3f> offsets_;
};

}  // namespace scrim::gltf
