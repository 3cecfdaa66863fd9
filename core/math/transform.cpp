#include "core/math/transform.h"

#include <numbers>

namespace scrim {

PreciseTransform translation(const Vec3d& offset) { return {.origin = offset}; }

PreciseTransform scaling(const Vec3d& factors) {
    return {.x = {factors.x, 0, 0}, .y = {0, factors.y, 0}, .z = {0, 0, factors.z}};
}

PreciseTransform rotation(const Vec3d& axis, double degrees) {
    const double angle = degrees * std::numbers::pi / 180;
    const auto turn = [&](const Vec3d& v) {  // Rodrigues' formula.
        return v * std::cos(angle) + cross(axis, v) * std::sin(angle) +
               axis * (dot(axis, v) * (1 - std::cos(angle)));
    };
    return {.x = turn({1, 0, 0}), .y = turn({0, 1, 0}), .z = turn({0, 0, 1})};
}

PreciseTransform pointing_along(const Vec3d& direction) {
    const Vec3d z = normalize(direction);
    const Vec3 tangent = Frame::around(Vec3f(z)).tangent;
    const Vec3d x(tangent.x[0], tangent.y[0], tangent.z[0]);
    return {.x = x, .y = cross(z, x), .z = z};
}

PreciseTransform look_at(const Vec3d& eye, const Vec3d& target, const Vec3d& up) {
    const Vec3d z = normalize(target - eye);
    const Vec3d x = normalize(cross(up, z));
    return {x, cross(z, x), z, eye};
}

Transform inverse(const Transform& transform) {
    return inverted(transform.as<double>()).as<float>();
}

bool is_finite(const Transform& transform) {
    return is_finite(transform.x) && is_finite(transform.y) && is_finite(transform.z) &&
           is_finite(transform.origin);
}

bool is_invertible(const Transform& transform) { return is_finite(inverse(transform)); }

bool are_perpendicular(const Vec3f& a, const Vec3f& b, float tolerance) {
    return std::abs(dot(normalize(a), normalize(b))) < tolerance;
}

bool keeps_angles(const Transform& transform, float tolerance) {
    const auto match = [&](const Vec3f& a, const Vec3f& b) {
        return are_perpendicular(a, b, tolerance) &&
               std::abs(length(a) / length(b) - 1) < tolerance;
    };
    return match(transform.x, transform.y) && match(transform.y, transform.z) &&
           match(transform.z, transform.x);
}

}  // namespace scrim
