#pragma once

#include "core/math/vector.h"

namespace scrim {

/// An affine map, held as the images of the three axes and of the origin.
template <class T>
struct Affine {
    using Vector = Vector3<T>;
    Vector x{1, 0, 0}, y{0, 1, 0}, z{0, 0, 1}, origin{0, 0, 0};

    Vector vector(const Vector& v) const { return x * v.x + y * v.y + z * v.z; }
    Vector point(const Vector& p) const { return vector(p) + origin; }

    /// Applied by a map's inverse, this carries a normal through that map.
    Vector transposed(const Vector& v) const { return {dot(x, v), dot(y, v), dot(z, v)}; }

    T determinant() const { return dot(x, cross(y, z)); }

    template <class Other>
    Affine<Other> as() const {
        return {Vector3<Other>(x), Vector3<Other>(y), Vector3<Other>(z), Vector3<Other>(origin)};
    }
    Affine<Float> lanes() const { return as<Float>(); }

    /// `first`, then `second`.
    friend Affine operator*(const Affine& second, const Affine& first) {
        return {second.vector(first.x), second.vector(first.y), second.vector(first.z),
                second.point(first.origin)};
    }
};

template <class T, class Weight>
Affine<T> blend(const Affine<T>& a, const Affine<T>& b, Weight t) {
    return {mix(a.x, b.x, t), mix(a.y, b.y, t), mix(a.z, b.z, t), mix(a.origin, b.origin, t)};
}

/// Maps a normal that is as long as its face's area to that of the face under `m`.
template <class T>
Affine<T> cofactors_of(const Affine<T>& m) {
    return {.x = cross(m.y, m.z), .y = cross(m.z, m.x), .z = cross(m.x, m.y)};
}

/// In the map's own precision. For a `Transform`, `inverse` is more exact.
template <class T>
Affine<T> inverted(const Affine<T>& m) {
    const T scale = 1 / m.determinant();
    const Affine<T> rows{
        .x = cross(m.y, m.z) * scale, .y = cross(m.z, m.x) * scale, .z = cross(m.x, m.y) * scale};
    return {{rows.x.x, rows.y.x, rows.z.x},
            {rows.x.y, rows.y.y, rows.z.y},
            {rows.x.z, rows.y.z, rows.z.z},
            -rows.transposed(m.origin)};
}

/// By a quaternion of any length. One of none does not turn.
template <class T>
Affine<T> rotation_by(const Vector3<T>& imaginary, T real) {
    const T size = squared_length(imaginary) + square(real);
    const auto turn = [&](const Vector3<T>& v) {
        return v + cross(imaginary, cross(imaginary, v) + v * real) * (2 / size);
    };
    return size > 0 ? Affine<T>{turn({1, 0, 0}), turn({0, 1, 0}), turn({0, 0, 1})} : Affine<T>{};
}

using Transform = Affine<float>;

/// Scene files compose their transforms in double precision and round once.
using PreciseTransform = Affine<double>;

PreciseTransform translation(const Vec3d& offset);
PreciseTransform scaling(const Vec3d& factors);
PreciseTransform rotation(const Vec3d& axis, double degrees);

/// Turns +z to `direction`, with the same choice of x and y as `Frame::around`.
PreciseTransform pointing_along(const Vec3d& direction);

/// Puts the origin at `eye` and turns +z to `target`, with +y as near to `up` as it can be.
PreciseTransform look_at(const Vec3d& eye, const Vec3d& target, const Vec3d& up);

Transform inverse(const Transform& transform);
bool is_finite(const Transform& transform);
bool is_invertible(const Transform& transform);

/// The dimensions that the map leaves: 3, or 2 for a plane, 1 for a line and 0 for a point.
int rank_of(const Transform& transform);

/// The length of its longest axis.
float extent_of(const Transform& transform);

/// Gives back each dimension that the map has lost, too thin to be seen beside `extent`.
Transform thickened(const Transform& transform, float extent);

/// Whether two vectors are at right angles, to the precision that scene files are written with.
bool are_perpendicular(const Vec3f& a, const Vec3f& b, float tolerance = 1e-4F);

/// Whether the map only rotates, mirrors, moves and scales evenly.
bool keeps_angles(const Transform& transform, float tolerance = 1e-4F);

}  // namespace scrim
