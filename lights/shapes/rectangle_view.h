#pragma once

#include <optional>

#include "core/math/transform.h"
#include "core/sampling/solid_angle.h"

namespace scrim {

/// The square [-1, 1]^2 under a transform that keeps its sides at right angles, seen from a point.
class RectangleView {
public:
    RectangleView(const Transform& to_world, const Vec3& from) {
        const Vec2f half{length(to_world.x), length(to_world.y)};
        const Vec3f x = to_world.x / half.x;
        const Vec3f y = to_world.y / half.y;
        const Vec3 centre = Frame{x, y, cross(x, y)}.to_local(to_world.origin - from);

        // From afar every part looks equally large, so sampling by area is as good, and cheaper.
        is_near_ = squared_length(centre) < 36 * (square(half.x) + square(half.y));
        if (none(is_near_)) return;
        projection_.emplace(centre - Vec3(half.x, half.y, 0), Vec2{2 * half.x, 2 * half.y});
        is_near_ &= projection_->solid_angle() > least_sampled_solid_angle;
    }

    /// The lanes in which the solid angle is sampled.
    Mask is_near() const { return is_near_; }
    Float near_pdf() const { return projection_ ? 1 / projection_->solid_angle() : 0; }

    /// A point of the square: even over the solid angle where near, and over the area elsewhere.
    Vec3 sample(const Vec2& u) const {
        const Vec2 fractions = projection_ ? select(is_near_, projection_->sample(u), u) : u;
        return {2 * fractions.x - 1, 2 * fractions.y - 1, 0};
    }

private:
    Mask is_near_;
    std::optional<SphericalRectangle> projection_;
};

/// Where a point lies over the xy plane of a map whose x and y are at right angles.
inline Vec3 in_plane_of(const Transform& to_world, const Vec3& point) {
    const auto along = [&](const Vec3f& axis) {
        return dot(point - to_world.origin, Vec3(axis / squared_length(axis)));
    };
    return {along(to_world.x), along(to_world.y), 0};
}

}  // namespace scrim
