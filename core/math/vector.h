// Vectors and frames. `Vec3` holds one vector per lane; `Vec3f` is a plain one, for setting up.
#pragma once

#include <cmath>

#include "core/lanes/record.h"
#include "core/math/functions.h"

namespace scrim {

template <class T>
struct Vector2 {
    T x, y;

    friend Vector2 operator+(const Vector2& a, const Vector2& b) { return {a.x + b.x, a.y + b.y}; }
    friend Vector2 operator-(const Vector2& a, const Vector2& b) { return {a.x - b.x, a.y - b.y}; }
    friend Vector2 operator*(const Vector2& a, T scale) { return {a.x * scale, a.y * scale}; }
};

template <class T>
struct Vector3 {
    T x, y, z;

    Vector3() = default;
    Vector3(T x_value, T y_value, T z_value) : x(x_value), y(y_value), z(z_value) {}

    template <class Other>
    explicit(!std::same_as<T, Float>) Vector3(const Vector3<Other>& v)
        : x(T(v.x)), y(T(v.y)), z(T(v.z)) {}

    Vector2<T> xy() const { return {x, y}; }

    friend Vector3 operator+(const Vector3& a, const Vector3& b) {
        return {a.x + b.x, a.y + b.y, a.z + b.z};
    }
    friend Vector3 operator-(const Vector3& a, const Vector3& b) {
        return {a.x - b.x, a.y - b.y, a.z - b.z};
    }
    friend Vector3 operator*(const Vector3& a, T s) { return {a.x * s, a.y * s, a.z * s}; }
    friend Vector3 operator/(const Vector3& a, T s) { return a * (1 / s); }
    friend Vector3 operator-(const Vector3& a) { return {-a.x, -a.y, -a.z}; }
    Vector3& operator+=(const Vector3& other) { return *this = *this + other; }

    friend T dot(const Vector3& a, const Vector3& b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
    friend Vector3 cross(const Vector3& a, const Vector3& b) {
        return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
    }
    friend T squared_length(const Vector3& v) { return dot(v, v); }
    friend T length(const Vector3& v) {
        using std::sqrt;
        return sqrt(dot(v, v));
    }
    friend Vector3 normalize(const Vector3& v) { return v / length(v); }
};

using Vec2 = Vector2<Float>;
using Vec3 = Vector3<Float>;
using Vec2f = Vector2<float>;
using Vec3f = Vector3<float>;
using Vec3d = Vector3<double>;

/// Values at the corners of the unit square, with y pointing down.
template <class T>
struct Corners {
    T top_left, top_right, bottom_left, bottom_right;

    T at(const Vec2& p) const {
        return mix(mix(top_left, top_right, p.x), mix(bottom_left, bottom_right, p.x), p.y);
    }
};

inline Vec3 abs(const Vec3& v) { return {abs(v.x), abs(v.y), abs(v.z)}; }
inline Vec3 max(const Vec3& a, const Vec3& b) {
    return {max(a.x, b.x), max(a.y, b.y), max(a.z, b.z)};
}
inline Float max_component(const Vec3& v) { return max(max(v.x, v.y), v.z); }

inline bool is_finite(const Vec3f& v) {
    return std::isfinite(v.x) && std::isfinite(v.y) && std::isfinite(v.z);
}

/// `v` at unit length, or `fallback` where it has no direction.
inline Vec3 normalize_or(const Vec3& v, const Vec3& fallback) {
    const Float size = squared_length(v);
    return select((size > 1e-36F) & is_finite(size), v * inverse_sqrt(size), fallback);
}

/// The part of `v` at right angles to the unit vector `axis`.
inline Vec3 reject(const Vec3& v, const Vec3& axis) { return v - axis * dot(axis, v); }

/// The mirror image of `v` about the unit vector `normal`. Both leave the surface.
inline Vec3 reflect(const Vec3& v, const Vec3& normal) { return normal * (2 * dot(v, normal)) - v; }

inline Vec3f lane_of(const Vec3& v, int lane) { return {v.x[lane], v.y[lane], v.z[lane]}; }

/// Three unit vectors at right angles. In local coordinates the normal is +z.
struct Frame {
    Vec3 tangent, bitangent, normal;

    /// Any frame with this normal (Duff et al. 2017).
    static Frame around(const Vec3& n) {
        const Float side = sign(n.z);
        const Float a = -1 / (side + n.z);
        const Float b = n.x * n.y * a;
        return {
            {1 + side * n.x * n.x * a, side * b, -side * n.x}, {b, side + n.y * n.y * a, -n.y}, n};
    }

    /// The frame whose tangent is as close to `along` as the normal allows.
    static Frame around(const Vec3& n, const Vec3& along) {
        // Rejecting twice keeps the tangent perpendicular when `along` is nearly the normal.
        const Vec3 t = normalize_or(reject(reject(along, n), n), around(n).tangent);
        return {t, cross(n, t), n};
    }

    Vec3 to_local(const Vec3& v) const {
        return {dot(v, tangent), dot(v, bitangent), dot(v, normal)};
    }
    Vec3 to_world(const Vec3& v) const { return tangent * v.x + bitangent * v.y + normal * v.z; }
};

}  // namespace scrim
