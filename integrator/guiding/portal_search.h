#pragma once

#include <span>

#include "integrator/guiding/portals.h"

namespace scrim {

/// A bounce that left the scene.
struct Escape {
    Vec3f origin, direction;
};

/// The few rectangles that most of the rays went through, or none if they went all ways. They are
/// looked for on planes parallel to the axes, and to the commonest of the normals.
std::vector<Portal> find_portals(std::span<const Escape> escapes, std::span<const Vec3f> normals);

}  // namespace scrim
