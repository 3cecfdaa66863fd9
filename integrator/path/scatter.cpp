// The rays that leave a vertex.
#include "integrator/path/path_rules.h"
#include "integrator/path/visibility.h"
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

void Wavefront::scatter(const ScatteringVertex& vertex, Mask active) {
    const Mask has_depth_left = may_scatter(vertex.path, settings_);
    SamplingDecision decision = hooks_.sampling->decide(vertex);
    decision.bounces = select(has_depth_left, decision.bounces, -1);
    const VertexSamples u = vertex.path.draw();
    if (vertex.lobes.has_non_delta_lobes())
        active &= next_event_estimation(vertex, decision, u, active & has_depth_left);
    if (any(decision.bounces > 1)) split_path(vertex, decision, active);
    continue_path(vertex, decision, u.bounce, u.roulette, active);
}

void Wavefront::scatter_by(const LobeStack& lobes, const Path& path, const Interaction& site,
                           Mask active) {
    static const MaterialTraits plain;
    scatter({path, site, lobes, plain}, active);
}

/// Next-event estimation: samples a light, and queues a shadow ray to it. Returns the lanes that
/// are still valid.
Mask Wavefront::next_event_estimation(const ScatteringVertex& vertex,
                                      const SamplingDecision& decision, const VertexSamples& u,
                                      Mask active) {
    const auto& [path, site, lobes, traits, is_sheet] = vertex;
    if (none(active)) return true;
    const Vec3& from = site.surface.position;
    const LightSet::Choice light = scene_.lights().sample(
        from, cluster_probabilities(from, decision.region), u.light, path.ray.time, active);
    active &= ~is_black(light.weight);
    if (!settings_.softens_terminator)
        active &= ~strays_through(site.surface, path.ray.direction, light.to_light);
    if (none(active)) return true;
    const LobeValue scattered = lobes.evaluate(light.to_light);
    const Float weight = mis_weight(light.pdf, hooks_.sampling->pdf(light.to_light, scattered.pdf));
    Rgb arriving = path.throughput * scattered.bsdf_cos * light.weight * weight;
    if (hooks_.overrides != nullptr)
        arriving = hooks_.overrides->sampled(vertex, light.to_light, arriving);

    const Mask is_invalid = active & ~is_finite(arriving);
    if (any(is_invalid)) reject_light_sample(vertex, light, is_invalid);
    active &= ~is_invalid & ~is_black(arriving);
    arriving = clamped(arriving, path.scatterings + 1, settings_);
    const Float probability = shadow_ray_probability(arriving, decision.shadow_rate);
    active &= u.shadow_roulette < probability;
    if (none(active)) return ~is_invalid;

    ShadowRay shadow{
        .ray =
            shadow_ray_between(start_towards(vertex, light.to_light), light.target, path.ray.time),
        .light = arriving / probability,
        .mis_weight = weight,
        .passes_glass = where(is_sheet | !traits.replaces_caustics, Int(1)),
        .spare_depth = spare_depth(path, light),
        .medium_stack = medium_stacks_.beyond(path.medium_stack, site, path.ray.direction,
                                              light.to_light, active),
        .ray_mask =
            hooks_.hits != nullptr ? hooks_.hits->shadow_ray_mask(path, light.index) : relit_world,
        .id = path.id,
        .shape = site.hit.shape,
        .pending = -1};
    active &= shadow.ray_mask != 0;
    shadow.pending = film_.defer(path, lobes, light.index, shadow, active);
    hooks_.notify(&PathObserver::on_shadow_ray, shadow, light, probability, active);
    shadows_.add(shadow, active);
    return ~is_invalid;
}

/// A shadow ray may go as deep as a path that finds the same light. Where none can, it has no
/// limit.
Int Wavefront::spare_depth(const Path& path, const LightSample& light) const {
    constexpr int plenty = std::numeric_limits<int>::max();
    if (settings_.max_depth == IntegratorSettings::unlimited) return plenty;
    return select(light.pdf < infinity, settings_.max_depth - 2 - path.depth, plenty);
}

void Wavefront::reject_light_sample(const ScatteringVertex& vertex, const LightSet::Choice& light,
                                    Mask active) {
    const Mask is_light_finite = is_finite(light.weight);
    film_.reject(vertex.path, {Stage::next_event_estimation, vertex.site.hit.shape},
                 active & is_light_finite);
    film_.reject(vertex.path, {Stage::light_sampling, -1, light.index}, active & ~is_light_finite);
    end_unless(false, PathEnd::invalid, vertex.path, active);
}

/// Sends the bounces that the decision wants beyond the first.
void Wavefront::split_path(const ScatteringVertex& vertex, const SamplingDecision& decision,
                           Mask active) {
    for (int branch = 1; any(active &= decision.bounces > branch); ++branch) {
        Path copy = vertex.path;
        copy.id = columns_.fork(copy.id, active);
        copy.random = copy.random.reseeded(branch);
        continue_path({copy, vertex.site, vertex.lobes, vertex.traits, vertex.is_sheet}, decision,
                      copy.draw().bounce, 0, active);
    }
}

/// Samples the BSDF, and queues the paths that survive Russian roulette.
void Wavefront::continue_path(const ScatteringVertex& vertex, const SamplingDecision& decision,
                              const Vec3& u, Float u_roulette, Mask active) {
    const auto& [path, site, lobes, traits, is_sheet] = vertex;
    const bool is_free = is_free_to_pass(traits, settings_);
    const Mask has_depth_left = may_scatter(path, settings_);
    if (!is_free && none(active & has_depth_left)) {
        end_unless(false, PathEnd::max_depth, path, active);
        return;
    }
    const BsdfSample bounce = hooks_.sampling->sample(lobes, u);
    hooks_.notify(&PathObserver::on_bsdf_sample, path, bounce, active);
    const Float copies = max(decision.bounces, 1);
    Path next = path;
    next.throughput *= bounce.weight / copies;
    next.split_factor *= copies;
    if (hooks_.overrides != nullptr)
        next.throughput *= hooks_.overrides->follow(vertex, bounce, active);
    const Mask is_valid = is_finite(next.throughput) & is_finite(squared_length(bounce.to_light));
    if (any(active & ~is_valid))
        film_.reject(path, {Stage::bsdf_sampling, site.hit.shape}, active & ~is_valid);
    active = end_unless(is_valid, PathEnd::invalid, path, active);
    active = end_unless(~is_black(next.throughput), PathEnd::absorbed, path, active);

    const Mask is_straight = bounce.is(LobeLabel::transparent);
    if (is_see_through(traits)) {
        Path beyond = next;
        beyond.depth += cost_of_passing(traits, settings_);
        const Mask passes = is_straight & (has_depth_left | is_free);
        continue_straight(beyond, site, is_sheet, active & passes);
        active &= ~passes;
    }
    active = end_unless(has_depth_left, PathEnd::max_depth, path, active);
    if (const Mask goes_under = active & bounce.is(LobeLabel::subsurface);
        traits.has_subsurface && any(goes_under)) {
        walks_->start(next, site, lobes.bssrdf_of(bounce, goes_under), goes_under);
        active &= ~goes_under;
    }
    if (!settings_.softens_terminator)
        active = end_unless(~strays_through(site.surface, path.ray.direction, bounce.to_light),
                            PathEnd::below_surface, path, active);

    next.ray = {start_towards(vertex, bounce.to_light), bounce.to_light, infinity, path.ray.time};
    next.bounce_pdf = bounce.pdf;
    next.skipped = 0;
    next.medium_stack =
        medium_stacks_.beyond(path.medium_stack, site, path.ray.direction, bounce.to_light, active);
    next.eta *= bounce.eta;
    next.depth += 1;
    next.scatterings += where(~is_straight, Int(1));
    next.region = decision.region;

    const Float survival =
        survival_probability(next, decision.bounces, site.hit.shape < 0, settings_);
    active = end_unless(u_roulette < survival, PathEnd::russian_roulette, path, active);
    next.throughput *= 1 / survival;
    next.split_factor *= survival;
    hooks_.notify(&PathObserver::on_bounce, path, survival * copies, active);
    film_.follow(path, lobes, bounce, active & ~is_straight);
    paths_.push(next, active);
}

/// Goes on as if the surface were not there. Shadow rays pass it too, so they still compete for
/// the light behind it.
void Wavefront::continue_straight(Path path, const Interaction& site, Mask enters, Mask active) {
    if (none(active)) return;
    // A new seed, or the numbers beyond would repeat those that led here.
    path.random = path.random.reseeded();
    if (!site.coincident.empty()) {
        const Hit under = beneath(scene_, site, path.ray.direction);
        uncovered_.push({path, under}, active & (under.shape >= 0));
        active &= under.shape < 0;
    }
    pass_through(path, site);
    path.medium_stack =
        medium_stacks_.behind(path.medium_stack, site, path.ray.direction, enters, active);
    paths_.push(path, active);
}

Vec3 Wavefront::start_towards(const ScatteringVertex& vertex, const Vec3& direction) const {
    const auto& [surface, hit, coincident] = vertex.site;
    if (!settings_.softens_terminator || any(hit.shape < 0))
        return surface.offset_origin(direction);
    const Vec3& smooth = surface.shading_normal;
    const Mask is_reflected =
        (dot(direction, smooth) > 0) & (dot(vertex.path.ray.direction, smooth) < 0);
    return select(is_reflected, surface.offset_origin(smooth) + scene_.geometry().bulge_at(hit),
                  surface.offset_origin(direction));
}

LightSet::ClusterProbabilities Wavefront::cluster_probabilities(const Vec3& from,
                                                                Int region) const {
    LightSet::ClusterProbabilities clusters = scene_.lights().tree().cluster_probabilities(from);
    if (scene_.lights().size() > 1) hooks_.sampling->adjust(clusters, region);
    return clusters;
}

Rgb Wavefront::carried_back(const Path& path, const Rgb& radiance) const {
    Rgb light = path.throughput * radiance;
    if (hooks_.overrides != nullptr) light = hooks_.overrides->scattered(path, light);
    return clamped(light, path.scatterings + 1, settings_);
}

}  // namespace scrim
