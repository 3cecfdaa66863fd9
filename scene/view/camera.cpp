#include "scene/view/camera.h"

#include "core/sampling/warp.h"

namespace scrim {

float Camera::half_width(float aspect) const {
    switch (fov_axis) {
        case FovAxis::y:
            return half_extent * aspect;
        case FovAxis::diagonal:
            return half_extent * aspect / std::hypot(aspect, 1.F);
        case FovAxis::smaller:
            return half_extent * std::max(aspect, 1.F);
        case FovAxis::larger:
            return half_extent * std::min(aspect, 1.F);
        default:
            return half_extent;
    }
}

Ray Camera::ray_through(const Vec2& film, float aspect, const Vec2& lens) const {
    const Vec2 on_film = Vec2{1 - 2 * (film.x + shift.x), (1 - 2 * (film.y + shift.y)) / aspect} *
                         half_width(aspect);

    // Where the ray crosses z = 0, and how far it moves sideways for each unit of z.
    Vec2 start = on_film;
    Vec2 slope{0, 0};
    if (projection == Projection::perspective) {
        start = aperture_radius > 0 ? square_to_disk(lens) * aperture_radius : Vec2{0, 0};
        slope = on_film - start * (1 / focus_distance);
    }
    const Affine<Float> placement = to_world.lanes();
    const Vec3 step = placement.vector({slope.x, slope.y, 1});
    return {placement.point({start.x, start.y, 0}) + step * near_clip, normalize(step),
            length(step) * (far_clip - near_clip)};
}

}  // namespace scrim
