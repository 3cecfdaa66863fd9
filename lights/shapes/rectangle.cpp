#include "lights/shapes/light_shape.h"
#include "lights/shapes/rectangle_view.h"

namespace scrim {
namespace {

class RectangleLightShape final : public LightShape {
public:
    RectangleLightShape(const Transform& to_world, const Vec3f& normal)
        : to_world_(to_world), normal_(normal) {}

    Sample sample(const Vec3& from, const Vec3& u) const override {
        const RectangleView view(to_world_, from);
        const Surface point = surface_at(view.sample(u.xy()));
        return {point, pdf(view, from, point)};
    }

    Float pdf(const Vec3& from, const Surface& point, Int /*primitive*/) const override {
        return pdf(RectangleView(to_world_, from), from, point);
    }

    float area() const override { return 4 * length(to_world_.x) * length(to_world_.y); }

    bool is_flat() const override { return true; }

    Foot foot_of(const Vec3& point) const override {
        const Vec3 local = in_plane_of(to_world_, point);
        return {surface_at(local), max_component(abs(local)) <= 1};
    }

    std::vector<Vec2f> chart_extents() const override {
        return {{2 * length(to_world_.x), 2 * length(to_world_.y)}};
    }

    ChartPoint point_at(const ChartSpot& spot) const override {
        return {surface_at({2 * spot.at.x - 1, 2 * spot.at.y - 1, 0}), area()};
    }

    std::pair<ChartSpot, Float> spot_of(const Surface& point, Int /*primitive*/) const override {
        return {{0, point.uv}, area()};
    }

private:
    Surface surface_at(const Vec3& local) const {
        const Affine<Float> to_world = to_world_.lanes();
        const Vec3 coordinates = abs(to_world.origin) + abs(to_world.x) + abs(to_world.y);
        return {.position = to_world.point(local),
                .normal = normal_,
                .shading_normal = normal_,
                .uv = (local.xy() + Vec2{1, 1}) * 0.5F,
                .dp_du = to_world.x * 2,
                .dp_dv = to_world.y * 2,
                .error_bound = 2 * error_bound_for(normal_, coordinates)};
    }

    Float pdf(const RectangleView& view, const Vec3& from, const Surface& point) const {
        return select(view.is_near(), view.near_pdf(), per_steradian(1 / area(), from, point));
    }

    Transform to_world_;
    Vec3f normal_;
};

}  // namespace

std::unique_ptr<const LightShape> make_rectangle_light_shape(const Transform& to_world,
                                                             const Vec3f& normal) {
    return std::make_unique<RectangleLightShape>(to_world, normal);
}

}  // namespace scrim
