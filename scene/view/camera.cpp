#include "scene/view/camera.h"

#include "core/sampling/warp.h"

namespace scrim {

namespace {

/// The matrix that maps a point as `project` does, which must be affine.
Camera::Matrix matrix_of(const Transform& to_local, auto&& project) {
    Camera::Matrix matrix;
    std::ranges::copy(project(to_local.x, 0.F), &matrix[0]);
    std::ranges::copy(project(to_local.y, 0.F), &matrix[4]);
    std::ranges::copy(project(to_local.z, 0.F), &matrix[8]);
    std::ranges::copy(project(to_local.origin, 1.F), &matrix[12]);
    return matrix;
}

/// Undoes `ray_through`, for a point in the camera's own space.
Camera::Connection connection_to(const Camera& camera, const Affine<Float>& placement,
                                 const Vec3& local, const Vec2& on_lens, float aspect) {
    const bool is_flat = camera.projection == Camera::Projection::orthographic;
    const Vec2 start = is_flat ? local.xy() : on_lens;
    const Vec2 slope = is_flat ? Vec2{0, 0} : (local.xy() - start) * (1 / local.z);
    const Vec2 on_film = is_flat ? start : slope + start * (1 / camera.focus_distance);
    const float scale = 0.5F / camera.half_width(aspect);
    const Vec2 share = on_film * scale, eye = start + slope * camera.near_clip;
    return {{{0.5F - camera.shift.x - share.x, 0.5F - camera.shift.y - share.y * aspect},
             placement.point({eye.x, eye.y, camera.near_clip}),
             (local.z > camera.near_clip) & (local.z < camera.far_clip)},
            square(scale) * aspect * length(placement.vector({slope.x, slope.y, 1})) /
                (abs(placement.determinant()) * (is_flat ? 1 : square(local.z)))};
}

}  // namespace

Camera::Matrix Camera::world_to_camera() const {
    const Transform rigid{normalize(to_world.x), normalize(to_world.y), normalize(to_world.z),
                          to_world.origin};
    return matrix_of(inverse(rigid), [](const Vec3f& p, float w) {
        return std::array{-p.x, p.y, p.z, w};
    });
}

Camera::Matrix Camera::world_to_film(float aspect) const {
    const float scale = 0.5F / half_width(aspect);
    return matrix_of(inverse(to_world), [&](const Vec3f& p, float one) {
        const bool is_flat = projection == Projection::orthographic;
        const float w = is_flat ? one : p.z;
        // From 0 at the near plane to 1 at the far one.
        const float z = (p.z - near_clip * one) *
                        (is_flat ? 1 / (far_clip - near_clip) : 1 / (1 - near_clip / far_clip));
        return std::array{(0.5F - shift.x) * w - p.x * scale,
                          (0.5F - shift.y) * w - p.y * scale * aspect, z, w};
    });
}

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

Camera::Sight Camera::sight_of(const Vec3& point, float aspect) const {
    const Vec3 local = inverse(to_world).lanes().vector(point - to_world.origin);
    return connection_to(*this, to_world.lanes(), local, {0, 0}, aspect).sight;
}

Camera::Connection Camera::connect(const Vec3& point, float aspect, const Vec2& lens,
                                   Float time) const {
    const Affine<Float> placement = motion.moves() ? motion.at(time) : to_world.lanes();
    return connection_to(*this, placement, inverted(placement).vector(point - placement.origin),
                         aperture_radius > 0 ? square_to_disk(lens) * aperture_radius : Vec2{0, 0},
                         aspect);
}

Ray Camera::ray_through(const Vec2& film, float aspect, const Vec2& lens, Float time) const {
    const Vec2 on_film = Vec2{1 - 2 * (film.x + shift.x), (1 - 2 * (film.y + shift.y)) / aspect} *
                         half_width(aspect);

    // Where the ray crosses z = 0, and how far it moves sideways for each unit of z.
    Vec2 start = on_film;
    Vec2 slope{0, 0};
    if (projection == Projection::perspective) {
        start = aperture_radius > 0 ? square_to_disk(lens) * aperture_radius : Vec2{0, 0};
        slope = on_film - start * (1 / focus_distance);
    }
    const Affine<Float> placement = motion.moves() ? motion.at(time) : to_world.lanes();
    const Vec3 step = placement.vector({slope.x, slope.y, 1});
    return {placement.point({start.x, start.y, 0}) + step * near_clip, normalize(step),
            length(step) * (far_clip - near_clip), time};
}

bool Camera::is_near(const Vec3f& point, float radius, float aspect) const {
    float reach = 0;
    for (const float x : {-0.5F, 1.5F}) {  // Beyond the frame, for filters and overscan.
        for (const float y : {-0.5F, 1.5F})
            reach = std::max(reach, length(lane_of(ray_through({x, y}, aspect, {0, 0}).origin, 0) -
                                           to_world.origin));
    }
    return length(point - to_world.origin) <= radius + 2 * reach + motion.travel_of({0, 0, 0});
}

Float Camera::pixel_width_at(const Vec3& point, int columns, float aspect) const {
    const float width = 2 * half_width(aspect) / float(columns);
    return width * (projection == Projection::orthographic ? length(to_world.x)
                                                           : length(point - Vec3(to_world.origin)));
}

}  // namespace scrim
