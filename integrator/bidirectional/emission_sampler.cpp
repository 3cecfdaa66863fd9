#include "integrator/bidirectional/emission_sampler.h"

#include <numeric>

#include "core/sampling/octahedral.h"
#include "core/sampling/warp.h"

namespace scrim {
namespace {

/// A spot's cone, most of a flat light's half of the sphere, or else all of it.
BasicFocus<float> focus_on_beam(const LightBounds& bounds) {
    const float cosine = std::min(length(bounds.facing), 1.F);
    if (cosine < 0.01F) return {{0, 0, 1}, 1};
    return {normalize(bounds.facing),
            bounds.radius > 0 ? 1 - 0.5F * cosine
                              : std::max(std::sqrt((1 - cosine) / (1 + cosine)), 1e-4F)};
}

BasicFocus<float> focus_on_sphere(const BasicFocus<float>& sphere, const Vec3f& from) {
    const float distance = length(sphere.target - from);
    if (!(distance > 0.5F * sphere.scale)) return {{0, 0, 1}, 1};
    return {(sphere.target - from) / distance, std::max(0.5F * sphere.scale / distance, 1e-4F)};
}

}  // namespace

EmissionSampler::EmissionSampler(const Scene& scene, const BasicFocus<float>& view)
    : accelerator_(scene.accelerator()),
      lights_(scene.lights()),
      scene_radius_(std::max(scene.accelerator().radius(), view.scale)) {
    std::vector<double> powers;
    for (const LightPtr& light : lights_.all()) {
        const LightBounds bounds = light->bounds();
        const float power = light->weighted_power() > 0 && !light->is_volume()
                                ? std::min(light->weighted_power(), 1e30F)
                                : 0;
        const bool is_distant = light->is_distant();
        const BasicFocus<float> aimed = is_distant ? view : focus_on_sphere(view, bounds.centre);
        aims_.push_back(
            {.wide =
                 is_distant ? BasicFocus<float>{view.target, scene_radius_} : focus_on_beam(bounds),
             .view = aimed,
             .learnt = aimed,
             .is_distant = int(is_distant),
             .centre = bounds.centre,
             .reach = std::min(4 * (scene_radius_ + bounds.radius) + length(bounds.centre),
                               0.5F * light->range()),
             .range = light->range(),
             .hollow_radius = light->is_volume()   ? infinity
                              : light->is_sphere() ? bounds.radius
                                                   : 0,
             .intensity = is_distant ? power : power / (2 * pi)});
        powers.push_back(is_distant ? power * pi * square(double(view.scale)) : power);
    }
    const double total = std::accumulate(powers.begin(), powers.end(), 1e-300);
    blind_probabilities_.reserve(powers.size());
    for (const double power : powers)
        blind_probabilities_.push_back(
            power > 0 ? float(0.75 * power / total + 0.25 / double(powers.size())) : 0);
    set_probabilities(std::vector<double>(aims_.size()));
    set_usual_densities(LaneQueue<EmissionMoment>(lane_count));
}

EmissionSampler::Bin EmissionSampler::bin_of(const Aim& aim, const EmittedRay& ray) {
    const FocusedRay focused(aim.learnt, aim.is_distant != 0, ray.point, ray.direction);
    const auto [at, steradians] = to_octahedral(focused.on_sphere());
    const auto cell = [](Float x) { return Int(clamp((x + 1) * (map_side / 2), 0, map_side - 1)); };
    return {(aim.map * map_side + cell(at.y)) * map_side + cell(at.x),
            focused.magnification() / (4 * steradians)};
}

Float EmissionSampler::pdf(const Aim& aim, const EmittedRay& ray) const {
    Float blind = 0;
    for (const Focus& focus : blind_foci(aim))
        blind += FocusedRay(focus, aim.is_distant != 0, ray.point, ray.direction).magnification();
    const Bin bin = bin_of(aim, ray);
    const Float density =
        aim.probability * mix(blind * (uniform_sphere_pdf / 3),
                              gather(map_densities_, bin.index) * bin.density, aim.learnt_share);
    return where(is_finite(density), density);
}

/// The path tracer's densities are times the light's size, which a point has not.
LightSums EmissionSampler::sums_of(const Aim& aim, const EmittedRay& ray, Float radiance) const {
    const float likely_pick = 1 / std::sqrt(float(std::min(lights_.size(), 16)));
    const Float density = pdf(aim, ray);
    Int kernel = 0;
    for (int size = 1; size < kernel_sizes; ++size)
        kernel = select(density * float(1 << (3 * size)) < aim.usual_density, size, kernel);
    return {.emission = where(radiance > 0, density),
            .path_tracing = path_tracing_worth * aim.intensity / max(radiance, 1e-30F),
            .edge = path_tracing_worth * likely_pick,
            .kernel = kernel};
}

LightSums EmissionSampler::sums_of(const DirectLight& light) const {
    const Aim aim = aim_of(light.light);
    LightSums sums = sums_of(aim, {light.light, light.from, -light.to_light},
                             where(reaches(aim, light.from), light.radiance));
    sums.edge *= select(aim.is_distant != 0, 1, square(light.distance));
    return sums;
}

Mask EmissionSampler::reaches(const Aim& aim, const Vec3& point) {
    return squared_length(point - aim.centre) >= square(aim.hollow_radius);
}

/// An environment's own sampler neglects its dim parts, so some directions are drawn evenly.
LightSample EmissionSampler::sample_light(Int light, const Vec3& from, const Vec3& u, Float time,
                                          Float& radiance) const {
    constexpr float even_share = 0.25F;
    LightSample drawn = lights_.sample({light, 0, 1, 1, u}, from, time, true);
    radiance = mean(drawn.weight) * drawn.pdf;
    const Mask is_sky = (light == lights_.environment_index()) & lights_.has_environment();
    if (none(is_sky)) return drawn;
    const Vec3 to_sky = select(u.z < even_share, square_to_sphere(u.xy()), drawn.to_light);
    const LightValue sky = lights_.environment()->seen_along(to_sky);
    const Float density = mix(sky.pdf, Float(uniform_sphere_pdf), even_share);
    radiance = select(is_sky, where(sky.pdf > 0, mean(sky.radiance)), radiance);
    return select(is_sky, distant_sample(from, to_sky, sky.radiance / density, density), drawn);
}

/// Far from the view a start is coarsely rounded, so it moves in unless it would miss something.
Vec3 EmissionSampler::start_of_distant(const Aim& aim, const Ray& passing, Mask active) const {
    const Vec3 far = passing.origin - passing.direction * (3 * scene_radius_);
    const Float distance = 100 * aim.view.scale;
    if (none(active &= distance < scene_radius_)) return far;
    const Vec3 near = passing.origin - passing.direction * distance;
    return select(active & ~accelerator_.is_occluded(
                               {near, -passing.direction, infinity, passing.time}, active),
                  near, far);
}

EmissionSampler::Sample EmissionSampler::sample(const Sobol& random, Float time) const {
    const VertexSamples more = random.reseeded(-1).draw_for_vertex(0);
    const Vec2 pair = random.draw_2d(0);
    const auto [pick, u] = choice_.sample_keeping_strata({pair.x, pair.y, more.shadow_roulette});
    const Aim aim = aim_of(pick.index);
    const Mask is_distant = aim.is_distant != 0;

    const Mask is_learnt = u.y < aim.learnt_share;
    const Float blind = 3 * (u.y - aim.learnt_share) / (1 - aim.learnt_share);
    const auto [column, row, within, map_pdf] =
        maps_.sample({u.x, where(is_learnt, min(u.y / aim.learnt_share, almost_one))}, aim.map);
    // A little way in, so that rounding cannot carry it into the next bin.
    const Vec2 on_map = Vec2{Float(column), Float(row)} + within * 0.999F + Vec2{5e-4F, 5e-4F};
    const Vec3 on_sphere =
        select(is_learnt, from_octahedral(on_map * (2.F / map_side) - Vec2{1, 1}),
               square_to_sphere({u.x, fract(blind)}));
    const auto [near, between, far] = blind_foci(aim);
    const Focus focus =
        select(is_learnt, aim.learnt, select(blind < 1, near, select(blind < 2, between, far)));

    const Vec3 outwards = select(is_distant, Vec3(0, 0, 1), focused_direction(focus, on_sphere));
    Float radiance = 0;
    const LightSample light =
        sample_light(pick.index, aim.centre + outwards * aim.reach, more.light, time, radiance);
    const Vec3 direction = -light.to_light;
    const Vec3 passed = focused_point(focus, on_sphere, direction);
    const Vec3 origin =
        select(is_distant, start_of_distant(aim, {passed, direction, infinity, time}, is_distant),
               light.target);

    const Float density = pdf(aim, {pick.index, passed, select(is_distant, direction, outwards)});
    const Rgb flux =
        light.weight * (select(is_distant, 1, square(aim.reach) * dot(outwards, direction)) /
                        (density * range_window(aim.reach, aim.range)));
    const LightSums sums = sums_of(aim, {pick.index, passed, direction}, radiance);
    const Mask misses = is_distant & (length(passed - focus.target) > 3 * scene_radius_);
    return {{origin, direction, infinity, time},
            where(is_finite(flux) & (sums.emission > 0) & ~misses, flux),
            pick.index,
            is_distant,
            sums};
}

}  // namespace scrim
