#pragma once

#include <memory>

#include "core/geometry/curves.h"
#include "core/geometry/mesh.h"
#include "core/geometry/quadric.h"

namespace scrim {

class PatchSampler;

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
    virtual bool is_sphere() const { return false; }

    // Only a shape that deforms needs the time. It has no patches.
    virtual bool deforms() const { return false; }
    virtual Sample sample_at(const Vec3& from, const Vec3& u, Float /*time*/) const {
        return sample(from, u);
    }
    virtual Float pdf_at(const Vec3& from, const Surface& point, Int primitive,
                         Float /*time*/) const {
        return pdf(from, point, primitive);
    }

    /// The point of a flat shape's plane that is nearest to this one.
    struct Foot {
        Surface surface;
        Mask is_on_shape;
    };
    virtual bool is_flat() const { return false; }
    virtual Foot foot_of(const Vec3& /*point*/) const { return {}; }

    // For a flat light that shines only within an angle of its normal, of which this is the
    // tangent.
    Sample sample_in_cone(const Vec3& from, const Vec3& u, float tangent) const;
    Float pdf_in_cone(const Vec3& from, const Surface& point, float tangent) const;

    // For sampling by patches, the surface is covered by charts, each a map from the unit square
    // that keeps areas in proportion. A mesh has one for each face, and other shapes one in all.

    struct ChartSpot {
        Int chart;
        Vec2 at;
    };

    struct ChartPoint {
        Surface surface;
        Float stretch;  // The area on the surface per unit of the square's.
    };

    /// Whether a patch may face every way, as one that goes round a strand does.
    virtual bool has_round_patches() const { return false; }

    /// Roughly how far each runs along its x and its y.
    virtual std::vector<Vec2f> chart_extents() const = 0;

    /// Beyond the square, the surface and its uvs go on as they were going.
    virtual ChartPoint point_at(const ChartSpot& spot) const = 0;

    /// With the stretch there.
    virtual std::pair<ChartSpot, Float> spot_of(const Surface& point, Int primitive) const = 0;

    /// For a light that is equally bright everywhere, or null if `sample` does as well. It is made
    /// once, so one thread at a time may call this.
    std::shared_ptr<const PatchSampler> even_patches() const;

private:
    /// Whether `sample` does much worse than patches, for a point that is close to one part.
    virtual bool needs_patches() const { return false; }

    mutable std::shared_ptr<const PatchSampler> even_patches_;
};

std::unique_ptr<const LightShape> make_mesh_light_shape(const Mesh& mesh);
std::unique_ptr<const LightShape> make_curves_light_shape(const Curves& curves);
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
