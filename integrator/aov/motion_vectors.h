#pragma once

#include "scene/shot.h"

namespace scrim {

/// How far things move on the film by the next frame: in pixels right and up, as in Nuke, and
/// then in depth.
class MotionVectors {
public:
    explicit MotionVectors(const Shot& shot);

    Vec3 of_surface(const Hit& hit, const Surface& surface) const;

    /// Only a turn of the camera moves it.
    Vec3 of_background(const Vec3& direction) const;

private:
    Vec3 between(const Vec3& now, const Vec3& next) const;

    const Shot& shot_;
    Camera next_camera_;
};

}  // namespace scrim
