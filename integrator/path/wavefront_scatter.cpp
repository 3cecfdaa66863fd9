// The rays that leave a vertex.
#include "integrator/path/path_rules.h"
#include "integrator/path/wavefront.h"

namespace scrim {
namespace {

/// Beside a leaning shading normal, a reflection may point through the true surface, and would
/// leak.
Mask strays_through(const Surface& surface, const Vec3& arriving, const Vec3& leaving) {
    return (dot(leaving, surface.normal) * dot(arriving, surface.normal) > 0) &
           (dot(leaving, surface.shading_normal) * dot(arriving, surface.shading_normal) < 0);
}

}  // namespace

/// Lights the lobes, and follows one of them.
void Wavefront::scatter(const Vertex& vertex, Mask active) {
    const auto& [path, site, lobes, traits] = vertex;
    Plan plan = guide_ && all(site.hit.shape >= 0) ? guide_->plan(path, site, lobes) : Plan{};
    plan.bounces = select(may_scatter(path, settings_), plan.bounces, -1);
    const VertexSamples u = path.draw();
    if (lobes.has_non_delta_lobes())
        active &= sample_light(vertex, plan, u.light, u.shadow_roulette,
                               active & may_scatter(path, settings_));
    if (guide_) split_path(vertex, plan, active);
    continue_path(vertex, plan, u.bounce, u.roulette, active);
}

/// Sends the bounces that the plan wants beyond the first.
void Wavefront::split_path(const Vertex& vertex, const Plan& plan, Mask active) {
    for (int branch = 1; any(active &= plan.bounces > branch); ++branch) {
        Path copy = vertex.path;
        copy.id = fork(copy.id, active);
        copy.random = copy.random.reseeded(branch);
        continue_path({copy, vertex.site, vertex.lobes, vertex.traits}, plan, copy.draw().bounce, 0,
                      active);
    }
}

Vec3 Wavefront::start_towards(const Vertex& vertex, const Vec3& direction) const {
    const auto& [surface, hit] = vertex.site;
    if (!settings_.softens_terminator || any(hit.shape < 0))
        return surface.offset_origin(direction);
    const Vec3& smooth = surface.shading_normal;
    const Mask is_reflected =
        (dot(direction, smooth) > 0) & (dot(vertex.path.ray.direction, smooth) < 0);
    return select(is_reflected, surface.offset_origin(smooth) + scene_.geometry().bulge_at(hit),
                  surface.offset_origin(direction));
}

void Wavefront::scatter_by(const LobeStack& lobes, const Path& path, const Interaction& site,
                           Mask active) {
    static const MaterialTraits plain;
    scatter({path, site, lobes, plain}, active);
}

/// Returns the lanes that are still valid.
Mask Wavefront::sample_light(const Vertex& vertex, const Plan& plan, const Vec3& u,
                             Float u_roulette, Mask active) {
    const auto& [path, site, lobes, traits] = vertex;
    if (none(active)) return true;
    const Vec3& from = site.surface.position;
    const LightSet::Choice light =
        scene_.lights().sample(from, light_shares(from, plan.cell), u, path.ray.time, active);
    active &= ~is_black(light.weight);
    if (!settings_.softens_terminator)
        active &= ~strays_through(site.surface, path.ray.direction, light.to_light);
    if (none(active)) return true;
    const LobeValue scattered = lobes.evaluate(light.to_light);
    const Float weight = mis_weight(
        light.pdf, guide_ ? guide_->pdf(plan, light.to_light, scattered.pdf) : scattered.pdf);
    Rgb arriving = path.throughput * scattered.bsdf_cos * light.weight * weight;
    if (short_cuts_) arriving = short_cuts_->sampled(path, lobes, light.to_light, arriving);

    const Mask is_invalid = active & ~is_finite(arriving);
    film_.film().count_invalid(is_invalid);
    active &= ~is_invalid & ~is_black(arriving);
    arriving = clamped(arriving, path.scatterings + 1, settings_);
    const Float probability =
        select(plan.shadow_rate > 0, clamp(abs(mean(arriving)) * plan.shadow_rate, 0.02F, 1), 1);
    active &= u_roulette < probability;
    if (none(active)) return ~is_invalid;
    ShadowRay shadow{.ray = shadow_ray_between(start_towards(vertex, light.to_light), light.target,
                                               path.ray.time),
                     .light = arriving / probability,
                     .mis_weight = weight,
                     .passes_glass = int(!traits.replaces_caustics),
                     .medium_stack = medium_stacks_.beyond(
                         path.medium_stack, site, path.ray.direction, light.to_light, active),
                     .ray_mask = relit_world,
                     .id = path.id};
    active = film_.book(shadow, path, lobes, light.index, active);
    if (guide_) shadow.entry = guide_->note(plan, path, light, shadow.light, probability, active);
    shadows_.add(shadow, active);
    return ~is_invalid;
}

void Wavefront::continue_path(const Vertex& vertex, const Plan& plan, const Vec3& u,
                              Float u_roulette, Mask active) {
    const auto& [path, site, lobes, traits] = vertex;
    if (!lets_shadows_through(traits, settings_.is_volumetric) &&
        none(active & may_scatter(path, settings_)))
        return;
    TrainingLog::BounceBatch notes;
    const BsdfSample bounce = guide_ ? guide_->sample(plan, lobes, u, notes) : lobes.sample(u);
    const Float copies = max(plan.bounces, 1);
    Path next = path;
    next.throughput *= bounce.weight / copies;
    next.split_factor *= copies;
    if (short_cuts_) next.throughput *= short_cuts_->follow(path, lobes, bounce, traits, active);
    const Mask is_valid = is_finite(next.throughput) & is_finite(squared_length(bounce.to_light));
    film_.film().count_invalid(active & ~is_valid);
    active &= is_valid & ~is_black(next.throughput);

    const Mask is_straight = bounce.is(LobeLabel::transparent);
    if (lets_shadows_through(traits, settings_.is_volumetric)) {
        pass_unnoticed(next, site, false, active & is_straight);
        active &= ~is_straight;
    }
    active &= may_scatter(path, settings_);
    if (const Mask sinks = active & bounce.is(LobeLabel::subsurface);
        traits.has_subsurface && any(sinks)) {
        walks_->start(next, site, lobes.bssrdf_of(bounce, sinks), sinks);
        active &= ~sinks;
    }

    if (!settings_.softens_terminator)
        active &= ~strays_through(site.surface, path.ray.direction, bounce.to_light);
    next.ray = {start_towards(vertex, bounce.to_light), bounce.to_light, infinity, path.ray.time};
    next.bounce_pdf = bounce.pdf;
    next.skipped = 0;
    next.medium_stack =
        medium_stacks_.beyond(path.medium_stack, site, path.ray.direction, bounce.to_light, active);
    next.eta *= bounce.eta;
    next.depth += 1;
    next.scatterings += where(~is_straight, Int(1));
    const Float probability =
        survival_probability(next, plan.bounces, site.hit.shape < 0, settings_);
    active &= u_roulette < probability;
    next.throughput *= 1 / probability;
    next.cell = plan.cell;
    next.split_factor *= probability;
    if (guide_) next.parent = guide_->note(plan, path, notes, probability * copies, active);
    film_.follow(path, lobes, bounce, active & ~is_straight);
    paths_.push(next, active);
}

/// Goes straight on as if the surface were not there. Shadow rays pass it too, so they still
/// compete for the light behind it.
void Wavefront::pass_unnoticed(Path path, const Interaction& site, bool enters, Mask active) {
    if (none(active)) return;
    const Vec3& forwards = path.ray.direction;
    path.ray.origin = site.surface.offset_origin(forwards);
    path.ray.t_max -= site.hit.distance;
    path.skipped += site.hit.distance;
    path.medium_stack = medium_stacks_.behind(path.medium_stack, site, forwards, enters, active);
    // A new seed, or the numbers beyond would repeat those that led here.
    path.random = path.random.reseeded();
    paths_.push(path, active);
}

Int Wavefront::fork(Int id, Mask active) {
    const Int new_id = film_.fork(id, active);
    if (guide_) guide_->fork(id, active);
    if (short_cuts_) short_cuts_->fork(id, new_id, active);
    return new_id;
}

Rgb Wavefront::carried_back(const Path& path, const Rgb& radiance) const {
    const Rgb light = path.throughput * radiance;
    return clamped(short_cuts_ ? short_cuts_->scattered(path, light) : light, path.scatterings + 1,
                   settings_);
}

}  // namespace scrim
