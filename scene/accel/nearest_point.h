#pragma once

#include "core/geometry/mesh.h"

namespace scrim {

struct PointOnMesh {
    int32_t face;
    Vec2f weights;  // Of its second and third corner.
};

/// The point of the mesh that is nearest to each of these.
std::vector<PointOnMesh> nearest_points(const Mesh& mesh, std::span<const Vec3f> points);

}  // namespace scrim
