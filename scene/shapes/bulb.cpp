// Points and spots. One with a radius is a shape, so that mirrors and glass show it.
#include "lights/emitters/point.h"
#include "scene/shapes/shape.h"

namespace scrim {
namespace {

/// Below this share of its coordinates, rounding would lose a ball.
constexpr float least_relative_radius = 1e-5F;

template <bool IsSpot>
ObjectPtr make_bulb(Parameters& in) {
    const float radius = in.number(
        "radius", 0, {0, 1e15F},
        "Makes it a ball of the same intensity, which softens its shadows and blocks nothing.");
    const auto point = std::make_shared<PointLight>(in, IsSpot);
    const Motion& motion = point->motion();
    const Transform rest = motion.moves() ? motion.rest() : motion.middle();
    const Vec3f centre = rest.point(point->position());
    if (radius <= std::max(least_relative_radius * length(centre), 1e-12F) || point->power() == 0)
        return point;
    if (in.has("range")) in.warn("range", R"(is not followed in a light that has a "radius")");

    const Quadric ball(Quadric::Form::sphere,
                       {{radius, 0, 0}, {0, radius, 0}, {0, 0, radius}, centre}, false);
    Shape shape;
    shape.geometry =
        in.retained<ShapeGeometry>({"intensity", "exposure", "temperature", "tint", "light_group",
                                    "diffuse", "specular", "volume"},
                                   [&] { return ShapeGeometry(ball, ball.to_world()); });
    static const MaterialPtr black = make_diffuse(0);
    shape.material = black;
    shape.role = point->role();
    shape.is_bulb = true;
    const auto list = std::make_shared<ShapeList>();
    for (const Motion& part : motion.moves() ? motion.invertible_parts() : std::vector{Motion()}) {
        shape.motion = part.from(rest);
        shape.light = point->spread_over(ball, rest, shape.motion);
        list->shapes.push_back(std::make_shared<Shape>(shape));
    }
    if (list->shapes.empty()) in.fail("to_world", "must not flatten a light that has a radius");
    return list;
}

}  // namespace

extern const Plugin point_plugin{"emitter", "point", "A point that shines in all directions.",
                                 make_bulb<false>};
extern const Plugin spot_plugin{"emitter", "spot", "A cone of light from a point.",
                                make_bulb<true>};

}  // namespace scrim
