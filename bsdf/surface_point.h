#pragma once

#include "core/geometry/surface.h"

namespace scrim {

/// A surface as a material sees it. Materials that wrap others hand on a changed copy.
struct SurfacePoint {
    const Surface& surface;
    Frame frame;     // The shading frame: +z is the normal, and +x follows u.
    Vec3 to_viewer;  // In that frame.

    static SurfacePoint seen_from(const Vec3& to_viewer, const Surface& surface) {
        const Frame frame = Frame::around(surface.shading_normal, surface.dp_du);
        return {surface, frame, frame.to_local(to_viewer)};
    }

    /// The mirror image in the tangent plane, in which the viewer is on the front.
    SurfacePoint facing_viewer() const {
        const Float side = sign(to_viewer.z);
        return {surface,
                {frame.tangent, frame.bitangent, frame.normal * side},
                {to_viewer.x, to_viewer.y, to_viewer.z * side}};
    }

    /// A frame in which reflection lobes scatter to the far side of the surface.
    SurfacePoint seen_through() const {
        return {surface, {frame.tangent, frame.bitangent, -frame.normal}, to_viewer};
    }

    /// The same point with another normal, which is given in the present frame.
    SurfacePoint tilted_to(const Vec3& normal) const {
        const Frame tilt = Frame::around(normal, {1, 0, 0});
        return {surface,
                {frame.to_world(tilt.tangent), frame.to_world(tilt.bitangent),
                 frame.to_world(tilt.normal)},
                tilt.to_local(to_viewer)};
    }
};

}  // namespace scrim
