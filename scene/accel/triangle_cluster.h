#pragma once

#include "scene/accel/cluster.h"

namespace scrim {

struct BoxedTriangle {
    Bounds box;
    int32_t number;
};

struct WorldAxes {
    explicit WorldAxes(std::span<const BoxedTriangle> /*triangles*/) {}
    static const Bounds& box(const BoxedTriangle& triangle) { return triangle.box; }
};

using TriangleCluster = Cluster<BoxedTriangle, WorldAxes>;

}  // namespace scrim
