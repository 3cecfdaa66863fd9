#pragma once

#include <memory>

#include "core/geometry/mesh.h"
#include "core/geometry/quadric.h"

namespace scrim {

/// Picks points on the shape of an area light, by solid angle wherever that is better than by area.
class LightShape {
public:
    struct Sample {
        Surface surface;
        Float pdf;  // Per steradian, as seen from the lit point. Zero if the sample failed.
        Int primitive = 0;
    };

    virtual ~LightShape() = default;
    virtual Sample sample(const Vec3& from, const Vec3& u) const = 0;
    virtual Float pdf(const Vec3& from, const Surface& point, Int primitive) const = 0;
    virtual float area() const = 0;
};

std::unique_ptr<const LightShape> make_mesh_light_shape(const Mesh& mesh);
std::unique_ptr<const LightShape> make_quadric_light_shape(const Quadric& quadric,
                                                           bool is_textured = true);

/// For the square [-1, 1]^2 under `to_world`, which must keep its sides at right angles.
std::unique_ptr<const LightShape> make_rectangle_light_shape(const Transform& to_world,
                                                             const Vec3f& normal);

/// Turns a density per unit area at `point` into one per steradian at `from`.
inline Float per_steradian(Float area_pdf, const Vec3& from, const Surface& point) {
    const Vec3 offset = point.position - from;
    return area_pdf * squared_length(offset) * (length(offset) / abs(dot(offset, point.normal)));
}

}  // namespace scrim
