#include "core/math/transform.h"

#include <algorithm>
#include <numbers>
#include <vector>

namespace scrim {
namespace {

/// Unit vectors at right angles, which span the axes that have been added.
class Basis3 {
public:
    /// Returns whether it spans more for that.
    bool add(const Vec3d& axis) {
        const Vec3d rest = rest_of(axis);
        if (length(rest) <= std::max(1e-6 * length(axis), 1e-30)) return false;
        vectors_[size_++] = normalize(rest);
        return true;
    }

    Vec3d any_perpendicular() const {
        const std::array rests{rest_of({1, 0, 0}), rest_of({0, 1, 0}), rest_of({0, 0, 1})};
        return normalize(
            *std::ranges::max_element(rests, {}, [](const Vec3d& v) { return length(v); }));
    }

    int size() const { return size_; }

private:
    Vec3d rest_of(Vec3d v) const {
        for (int index = 0; index < size_; ++index)
            v = v - vectors_[index] * dot(v, vectors_[index]);
        return v;
    }

    std::array<Vec3d, 3> vectors_{};
    int size_ = 0;
};

}  // namespace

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

int rank_of(const Transform& transform) {
    Basis3 basis;
    for (const Vec3f& axis : {transform.x, transform.y, transform.z}) basis.add(Vec3d(axis));
    return basis.size();
}

float extent_of(const Transform& transform) {
    const PreciseTransform m = transform.as<double>();
    return float(std::max({length(m.x), length(m.y), length(m.z)}));
}

Transform thickened(const Transform& transform, float extent) {
    PreciseTransform m = transform.as<double>();
    Basis3 basis;
    std::vector<Vec3d*> lost;
    for (Vec3d* axis : {&m.x, &m.y, &m.z}) {
        if (!basis.add(*axis)) lost.push_back(axis);
    }
    for (Vec3d* axis : lost) {
        const Vec3d added = basis.any_perpendicular() * (1e-4 * extent);
        basis.add(added);
        *axis += added;
        if (axis == lost.back() && m.determinant() < 0) *axis += added * -2;  // It mirrors nothing.
    }
    return m.as<float>();
}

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
