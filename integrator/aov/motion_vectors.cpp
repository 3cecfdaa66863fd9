#include "integrator/aov/motion_vectors.h"

#include "core/geometry/surface_context.h"

namespace scrim {

MotionVectors::MotionVectors(const Shot& shot) : shot_(shot), next_camera_(shot.sensor.camera) {
    next_camera_.to_world = next_camera_.to_next_frame * next_camera_.to_world;
}

Vec3 MotionVectors::of_surface(const Hit& hit, const Surface& surface) const {
    const Vec3 step =
        as_vector(surface.context->attribute(deformation_primvar, surface.position).value);
    const Vec3 deformed =
        surface.position + shot_.scene.geometry().placement_of(hit).to_world.vector(step);
    return between(surface.position, shot_.scene.in_next_frame(hit, deformed));
}

Vec3 MotionVectors::of_background(const Vec3& direction) const {
    const Camera& camera = shot_.sensor.camera;
    if (camera.projection == Camera::Projection::orthographic) return {0, 0, 0};
    const Vec3 far = direction * 1e12F;
    const Vec3 motion = between(far, far);
    return {motion.x, motion.y, 0};
}

/// What goes behind the camera has no place on the film, and gets no vector.
Vec3 MotionVectors::between(const Vec3& now, const Vec3& next) const {
    const Camera& camera = shot_.sensor.camera;
    const Window& frame = shot_.sensor.film.frame;
    const Vec2 shift = next_camera_.sight_of(next, frame.aspect()).film -
                       camera.sight_of(now, frame.aspect()).film;
    const Float depth = next_camera_.depth_of(next);
    return where(depth > 0, Vec3(shift.x * frame.width, -shift.y * frame.height,
                                 depth - camera.depth_of(now)));
}

}  // namespace scrim
