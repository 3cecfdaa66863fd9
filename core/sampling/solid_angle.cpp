#include "core/sampling/solid_angle.h"

namespace scrim {
namespace {

/// The signed solid angle of the strip from 0 to `x`. It is a difference of two arctangents, so one
/// complex product and one arctangent replace the paper's two arccosines.
Float strip_solid_angle(Float x, Float y_low, Float y_high, Float height) {
    const Float squared_distance = square(x) + square(height);
    const Vec2 low{height * sqrt(squared_distance + square(y_low)), -x * y_low};
    const Vec2 high{height * sqrt(squared_distance + square(y_high)), x * y_high};
    return atan2(low.x * high.y + low.y * high.x, low.x * high.x - low.y * high.y);
}

}  // namespace

// Lengths are brought near 1, so that their fourth powers fit a float at any scale.
SphericalRectangle::SphericalRectangle(const Vec3& corner, const Vec2& size) {
    const Float unit = 1 / (abs(corner.z) + size.x + size.y);
    low_ = corner.xy() * unit;
    high_ = (corner.xy() + size) * unit;
    height_ = abs(corner.z) * unit;
    low_slope_ = low_.y / sqrt(square(height_) + square(low_.y));
    high_slope_ = high_.y / sqrt(square(height_) + square(high_.y));
    skipped_angle_ = strip_solid_angle(low_.x, low_.y, high_.y, height_);
    solid_angle_ = where(height_ > 1e-5F,
                         strip_solid_angle(high_.x, low_.y, high_.y, height_) - skipped_angle_);
}

Vec2 SphericalRectangle::sample(const Vec2& u) const {
    // The x at which the part to the left covers the wanted fraction of the solid angle.
    const auto [sin, cos] = sin_cos(skipped_angle_ + u.x * solid_angle_);
    const Float spread =
        square(high_slope_ - low_slope_ * cos) - square(sin) * (1 - square(low_slope_));
    const Float x = clamp(height_ * sin / safe_sqrt(spread), low_.x, high_.x);

    // Along that line, the sine of the elevation is uniform.
    const Float squared_distance = square(x) + square(height_);
    const Float sine = mix(low_.y / sqrt(squared_distance + square(low_.y)),
                           high_.y / sqrt(squared_distance + square(high_.y)), u.y);
    const Float y = sine * sqrt(squared_distance / max(1 - square(sine), 1e-12F));
    return {saturate((x - low_.x) / (high_.x - low_.x)),
            saturate((y - low_.y) / (high_.y - low_.y))};
}

SphericalTriangle::SphericalTriangle(const Vec3& a, const Vec3& b, const Vec3& c)
    : a_(normalize(a)), b_(normalize(b)), c_(normalize(c)) {
    // Van Oosterom and Strackee 1983. A viewer in the triangle's own plane sees none of it.
    const Float volume = abs(dot(a_, cross(b_ - a_, c_ - a_)));
    solid_angle_ =
        where(volume > 1e-4F, 2 * atan2(volume, 1 + dot(a_, b_) + dot(b_, c_) + dot(c_, a_)));
}

Vec3 SphericalTriangle::sample(const Vec2& u) const {
    // Find the point on the arc from a to c that cuts off the wanted area. Solving the formula
    // above for it gives the tangent of half its angle from a, with no cancellation.
    const Vec3 towards_c = normalize(reject(c_ - a_, a_));
    const auto [sin, cos] = sin_cos(0.5F * u.x * solid_angle_);
    const Float rise = sin * (1 + dot(a_, b_));
    const Float run = cos * abs(dot(b_ - a_, cross(a_, towards_c))) - sin * dot(b_ - a_, towards_c);
    const Vec3 cut = normalize(a_ * (square(run) - square(rise)) + towards_c * (2 * rise * run));

    // From b to that point, the cosine of the angle from b is uniform.
    const Float drop = u.y * 0.5F * squared_length(cut - b_);
    return b_ * (1 - drop) + normalize(reject(cut - b_, b_)) * safe_sqrt(drop * (2 - drop));
}

}  // namespace scrim
