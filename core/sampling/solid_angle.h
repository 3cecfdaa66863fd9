// Flat shapes as a point sees them, sampled evenly over the directions that they cover.
#pragma once

#include "core/math/vector.h"

namespace scrim {

/// Below this many steradians single precision spoils the maps, and sampling by area is as good.
inline constexpr float least_sampled_solid_angle = 5e-3F;

/// Ureña, Fajardo and King 2013, "An area-preserving parametrization for spherical rectangles".
class SphericalRectangle {
public:
    /// `corner` is relative to the viewer, in a frame whose x and y run along the sides.
    SphericalRectangle(const Vec3& corner, const Vec2& size);

    Float solid_angle() const { return solid_angle_; }

    /// A point of the rectangle, as fractions of its two sides.
    Vec2 sample(const Vec2& u) const;

private:
    Vec2 low_, high_;
    Float height_;
    Float low_slope_, high_slope_;  // The sines of the elevations of the two sides along x.
    Float skipped_angle_;           // Of the strip between x = 0 and the low side.
    Float solid_angle_;
};

/// Arvo 1995, "Stratified sampling of spherical triangles".
class SphericalTriangle {
public:
    /// The corners are relative to the viewer.
    SphericalTriangle(const Vec3& a, const Vec3& b, const Vec3& c);

    Float solid_angle() const { return solid_angle_; }

    /// A unit direction towards the triangle.
    Vec3 sample(const Vec2& u) const;

private:
    Vec3 a_, b_, c_;
    Float solid_angle_;
};

}  // namespace scrim
