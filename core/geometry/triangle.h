#pragma once

#include "core/geometry/mesh.h"
#include "core/geometry/surface.h"

namespace scrim {

/// One triangle per lane.
struct Triangle {
    BasicVertex<Float> a, b, c;

    static Triangle gather(const Vertex* vertices, const Face* faces, Int index);

    /// As it is at that time, if the mesh deforms.
    static Triangle gather(const Mesh& mesh, Int index, Float time);

    /// The surface where `b` and `c` have these weights. Without uvs, the weights serve as uv.
    Surface surface_at(const Vec2& weights, Mask has_uvs) const;

    /// The weights of the nearest point in the triangle's plane.
    Vec2 weights_of(const Vec3& position) const;

    /// The weights of the point where a line meets the triangle's plane, kept inside the triangle.
    Vec2 weights_along(const Vec3& origin, const Vec3& direction) const;
};

}  // namespace scrim
