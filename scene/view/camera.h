#pragma once

#include "core/geometry/surface.h"
#include "core/math/motion.h"

namespace scrim {

/// Looks along its local +z with +y up, so its +x is the left of the picture.
struct Camera {
    enum class Projection { perspective, orthographic };
    enum class FovAxis { x, y, diagonal, smaller, larger };

    Projection projection = Projection::perspective;
    Transform to_world;  // Halfway through the shutter.
    Motion motion;
    Transform to_next_frame;  // Of the world, for motion vectors.
    float near_clip = 0, far_clip = infinity;
    float half_extent = 1;  // Along `fov_axis`. In perspective, at a depth of 1.
    FovAxis fov_axis = FovAxis::x;
    Vec2f shift{0, 0};  // In shares of the film.
    float aperture_radius = 0;
    float focus_distance = 1;

    /// `film` runs from (0, 0) at the top left to (1, 1). `lens` is a pair of uniform numbers.
    Ray ray_through(const Vec2& film, float aspect, const Vec2& lens, Float time = 0.5F) const;

    /// The width of a pixel as far away as `point`.
    Float pixel_width_at(const Vec3& point, int columns, float aspect) const;

    /// The other way, through the middle of the lens.
    struct Sight {
        Vec2 film;
        Vec3 eye;  // Where the ray starts.
        Mask is_in_range;
    };
    Sight sight_of(const Vec3& point, float aspect) const;

    /// The same through any part of the lens, at any time.
    struct Connection {
        Sight sight;
        Float film_density;  // The share of the film that a unit of area takes, facing the ray.
    };
    Connection connect(const Vec3& point, float aspect, const Vec2& lens, Float time) const;

    /// Whether a ray may start within `radius` of a point.
    bool is_near(const Vec3f& point, float radius, float aspect) const;

    /// How far a point is in front of the camera's plane.
    Float depth_of(const Vec3& point) const {
        return dot(point - Vec3(to_world.origin), Vec3(normalize(to_world.z)));
    }

    // For row vectors, as EXR has them. The camera's x is then to the right, and the film is as
    // above.
    using Matrix = std::array<float, 16>;
    Matrix world_to_camera() const;
    Matrix world_to_film(float aspect) const;

    float half_width(float aspect) const;
};

}  // namespace scrim
