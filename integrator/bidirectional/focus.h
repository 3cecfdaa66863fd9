#pragma once

#include "core/math/vector.h"

namespace scrim {

/// A map from the unit sphere to a light's rays, which sends the upper half to a small target. It
/// is a stereographic projection and a scaling. A local light's rays differ by their direction, and
/// a distant light's by their place.
template <class T>
struct BasicFocus {
    Vector3<T> target;  // An axis, or for a distant light a point.
    T scale;            // The tangent of half the cone's half-angle, or the disk's radius.
};

using Focus = BasicFocus<Float>;

/// A ray as a focus sees it.
class FocusedRay {
public:
    /// `point` is anywhere on the ray.
    FocusedRay(const Focus& focus, Mask is_distant, const Vec3& point, const Vec3& direction)
        : axis_(select(is_distant, direction, focus.target)),
          offset_(select(is_distant, reject(point - focus.target, direction), direction)),
          scale_(focus.scale) {
        const Float from_axis = 0.5F * squared_length(direction - axis_);
        near_ = square(scale_) * select(is_distant, 1, 2 - from_axis);
        far_ = select(is_distant, squared_length(offset_), from_axis);
    }

    /// Steradians of the sphere, for each steradian or unit of area among the rays.
    Float magnification() const { return square(2 * scale_ / (near_ + far_)); }

    Vec3 on_sphere() const {
        const Vec2 across = Frame::around(axis_).to_local(offset_).xy() * (2 * scale_);
        return Vec3(across.x, across.y, near_ - far_) / (near_ + far_);
    }

private:
    Vec3 axis_, offset_;
    Float scale_, near_, far_;
};

/// One plus the height on the sphere, in a form that keeps its digits at the bottom.
inline Float rise_of(const Vec3& v) {
    return max(select(v.z < 0, (square(v.x) + square(v.y)) / (1 - v.z), 1 + v.z), 1e-12F);
}

/// For a local light.
inline Vec3 focused_direction(const Focus& focus, const Vec3& v) {
    const Float near = rise_of(v), far = square(focus.scale) * rise_of(-v);
    return Frame::around(focus.target)
        .to_world(normalize(Vec3(2 * focus.scale * v.x, 2 * focus.scale * v.y, near - far)));
}

/// For a distant light that shines along `direction`.
inline Vec3 focused_point(const Focus& focus, const Vec3& v, const Vec3& direction) {
    return focus.target +
           Frame::around(direction).to_world({v.x, v.y, 0}) * (focus.scale / rise_of(v));
}

}  // namespace scrim
