#include "integrator/path/equiangular.h"

#include "core/sampling/warp.h"

namespace scrim {
namespace {

// In mean free paths. Further than these, the medium dims light faster than distance does, and the
// free flight is the better sampler.
constexpr float longest_reach = 4;
constexpr float greatest_height = 2;

}  // namespace

Float equiangular_reach(const LightSet& lights, const Path& path, const Coefficients& medium) {
    const Mask scatters = (max_channel(medium.scattering) > 0) & (lights.size() > 0);
    if (none(scatters)) return 0;
    const Float reach = min(longest_reach / mean(medium.extinction), 1e15F);
    return where(
        scatters & ((path.scatterings == 0) | (lights.tree().distance_to(path.ray.origin) < reach)),
        reach);
}

EquiangularSampler::EquiangularSampler(const LightSet& lights, const Ray& ray, Float length,
                                       const Coefficients& medium)
    : lights_(lights),
      ray_(ray),
      length_(length),
      extinction_(mean(medium.extinction)),
      middle_(ray.origin + ray.direction * (0.5F * length)) {}

EquiangularSampler::View EquiangularSampler::view_from(Int light) const {
    const auto [centre, radius, facing] = lights_.extent_of(light);
    const Mask is_distant = radius == infinity;
    const Vec3 offset = centre - ray_.origin;
    const Float along = dot(offset, ray_.direction);
    const Float aside =
        sqrt(squared_length(offset - ray_.direction * along) + 0.25F * square(radius));
    View view{.foot = select(is_distant, 0.5F * length_, along),
              .height = select(is_distant, 2 * length_, max(aside, 1e-6F * abs(along) + 1e-15F)),
              .start = 0,
              .end = length_};

    // A flat light shines on one side.
    const Mask is_flat = ~is_distant & (squared_length(facing) > 0.999F);
    const Float climb = dot(ray_.direction, facing);
    const Float crossing = clamp(dot(offset, facing) / climb, 0, length_);
    view.start = where(is_flat & (climb > 0), crossing);
    view.end = select(is_flat & (climb < 0), crossing, length_);

    const Float before = view.start - view.foot, after = view.end - view.foot;
    view.angle =
        where(view.height * extinction_ < greatest_height,
              atan2(view.height * (view.end - view.start), square(view.height) + before * after));
    return view;
}

EquiangularSampler::Sample EquiangularSampler::sample(const Vec2& u) const {
    const LightSet::Pick pick =
        lights_.pick(middle_, lights_.tree().cluster_probabilities(middle_), {u.y, 0, u.y});
    const View view = view_from(pick.index);
    // The tangent of a sum of angles, measured from the start so that a short way keeps its digits.
    const auto [sin, cos] = sin_cos(u.x * view.angle);
    const Float before = view.start - view.foot;
    const Float way =
        (square(view.height) + square(before)) * sin / (view.height * cos - before * sin);
    return {pick.index, clamp(view.start + way, view.start, view.end),
            (view.angle > 0) & (pick.probability > 0)};
}

Float EquiangularSampler::pdf(Int light, Float distance) const {
    const View view = view_from(light);
    const Float probability =
        lights_.pick_of(light, middle_, lights_.tree().cluster_probabilities(middle_), {})
            .probability;
    return where((view.angle > 0) & (distance >= view.start) & (distance <= view.end),
                 probability * view.height /
                     (view.angle * (square(view.height) + square(distance - view.foot))));
}

}  // namespace scrim
