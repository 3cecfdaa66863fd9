#include "core/sampling/warp.h"
#include "lights/shapes/light_shape.h"
#include "lights/shapes/rectangle_view.h"

namespace scrim {
namespace {

/// Any quadric, by area.
class QuadricLightShape : public LightShape {
public:
    QuadricLightShape(const Quadric& quadric, bool is_textured)
        : quadric_(quadric), is_textured_(is_textured) {}

    Sample sample(const Vec3& from, const Vec3& u) const override {
        return sample_at(from, quadric_.sample_local(u.xy()));
    }

    Float pdf(const Vec3& from, const Surface& point, Int /*primitive*/) const override {
        return per_steradian(quadric_.area_pdf(quadric_.to_local(point.position)), from, point);
    }

    /// Exact unless the shape is squashed. It only weighs the light against others.
    float area() const override { return 1 / quadric_.area_pdf(Vec3(1, 1, 1))[0]; }

    // The chart's x goes round the z axis.

    std::vector<Vec2f> chart_extents() const override {
        const Transform& to_world = quadric_.to_world();
        const float radius = 0.5F * (length(to_world.x) + length(to_world.y));
        if (quadric_.form() == Quadric::Form::disk) return {{pi * radius, radius}};
        if (quadric_.form() == Quadric::Form::cylinder)
            return {{2 * pi * radius, length(to_world.z)}};
        return {{5 * radius, 2.5F * length(to_world.z)}};
    }

    ChartPoint point_at(const ChartSpot& spot) const override {
        const auto [x, y] = spot.at;
        const Vec3 local = quadric_.form() == Quadric::Form::disk
                               ? spherical_direction(safe_sqrt(y), 0, x)
                               : quadric_.sample_local(spot.at);
        return {quadric_.surface_at(local, is_textured_), 1 / quadric_.area_pdf(local)};
    }

    std::pair<ChartSpot, Float> spot_of(const Surface& point, Int /*primitive*/) const override {
        const Vec3 local = quadric_.to_local(point.position);
        const Float y = quadric_.form() == Quadric::Form::disk ? square(local.x) + square(local.y)
                        : quadric_.form() == Quadric::Form::cylinder ? local.z
                                                                     : 0.5F - 0.5F * local.z;
        return {{0, {turns_of(local.x, local.y), y}}, 1 / quadric_.area_pdf(local)};
    }

protected:
    Sample sample_at(const Vec3& from, const Vec3& local) const {
        const Surface point = quadric_.surface_at(local, is_textured_);
        return {point, pdf(from, point, 0)};
    }

    Quadric quadric_;
    bool is_textured_;

private:
    bool needs_patches() const override {
        const Transform& to_world = quadric_.to_world();
        return quadric_.form() == Quadric::Form::cylinder &&
               length(to_world.z) > 4 * (length(to_world.x) + length(to_world.y));
    }
};

/// A round sphere, by the cone that it fills.
class SphereLightShape final : public QuadricLightShape {
public:
    using QuadricLightShape::QuadricLightShape;

    Sample sample(const Vec3& from, const Vec3& u) const override {
        const Vec3 viewer = quadric_.to_local(from);
        const Cone cone(viewer);
        const Vec2 disk = square_to_disk(u.xy());
        const Float drop = (square(disk.x) + square(disk.y)) * cone.height;
        const Float sin2_ratio = min(drop * (2 - drop) / cone.sin2, 1);

        // The angle at the centre between the viewer and the point that this direction meets.
        const Float sine = sqrt(cone.sin2);
        const Float cosine = sin2_ratio * sine + (1 - drop) * sqrt(1 - sin2_ratio);
        const Vec3 sideways = normalize_or({disk.x, disk.y, 0}, {1, 0, 0}) * complement(cosine);
        const Vec3 local = Frame::around(viewer * sine).to_world({sideways.x, sideways.y, cosine});
        if (all(cone.is_outside)) return {quadric_.surface_at(local, is_textured_), cone.pdf()};
        Sample drawn = sample_at(from, select(cone.is_outside, local, square_to_sphere(u.xy())));
        drawn.pdf = select(cone.is_outside, cone.pdf(), drawn.pdf);
        return drawn;
    }

    Float pdf(const Vec3& from, const Surface& point, Int primitive) const override {
        const Vec3 viewer = quadric_.to_local(from);
        const Cone cone(viewer);
        // The far side, which shows if the sphere is see-through, is never drawn.
        const Mask is_near =
            (dot(quadric_.to_local(point.position), viewer) - 1) * sqrt(cone.sin2) > -0.01F;
        const Float in_cone = where(is_near, cone.pdf());
        return all(cone.is_outside) ? in_cone
                                    : select(cone.is_outside, in_cone,
                                             QuadricLightShape::pdf(from, point, primitive));
    }

    bool is_sphere() const override { return true; }

private:
    struct Cone {
        Float sin2;
        Float height;     // 1 - cos, in a form that keeps its precision for a tiny sphere.
        Mask is_outside;  // With a margin, so that points on the sphere itself count as inside.

        explicit Cone(const Vec3& viewer)
            : sin2(1 / squared_length(viewer)),
              height(sin2 / (1 + safe_sqrt(1 - sin2))),
              is_outside(sin2 < 0.999F) {}

        Float pdf() const { return 1 / (2 * pi * height); }
    };
};

/// A disk, from close by through the solid angle of the square around it (Gamito 2016).
class DiskLightShape final : public QuadricLightShape {
public:
    using QuadricLightShape::QuadricLightShape;

    Sample sample(const Vec3& from, const Vec3& u) const override {
        const RectangleView view(quadric_.to_world(), from);
        const Vec3 local =
            select(is_close(view), view.sample(u.xy()), quadric_.sample_local(u.xy()));
        const Surface point = quadric_.surface_at(local, is_textured_);
        return {point,
                where(~is_close(view) | (squared_length(local) <= 1), pdf(view, from, point))};
    }

    Float pdf(const Vec3& from, const Surface& point, Int /*primitive*/) const override {
        return pdf(RectangleView(quadric_.to_world(), from), from, point);
    }

    bool is_flat() const override { return true; }

    Foot foot_of(const Vec3& point) const override {
        const Vec3 local = in_plane_of(quadric_.to_world(), point);
        return {quadric_.surface_at(local, is_textured_), squared_length(local) <= 1};
    }

private:
    /// The square's corners waste a fifth of the samples, which pays only over a steradian or more.
    static Mask is_close(const RectangleView& view) {
        return view.is_near() & (view.near_pdf() < 1);
    }

    Float pdf(const RectangleView& view, const Vec3& from, const Surface& point) const {
        return select(is_close(view), view.near_pdf(), QuadricLightShape::pdf(from, point, 0));
    }
};

}  // namespace

std::unique_ptr<const LightShape> make_quadric_light_shape(const Quadric& quadric,
                                                           bool is_textured) {
    const Transform& to_world = quadric.to_world();
    if (quadric.form() == Quadric::Form::sphere && keeps_angles(to_world))
        return std::make_unique<SphereLightShape>(quadric, is_textured);
    if (quadric.form() == Quadric::Form::disk && are_perpendicular(to_world.x, to_world.y))
        return std::make_unique<DiskLightShape>(quadric, is_textured);
    return std::make_unique<QuadricLightShape>(quadric, is_textured);
}

}  // namespace scrim
