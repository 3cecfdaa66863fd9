// Next-event estimation: the shadow rays that leave a vertex.
#include "integrator/path/path_rules.h"
#include "integrator/path/wavefront.h"

namespace scrim {

/// Takes as many samples as the decision wants, and returns the lanes that are still valid.
Mask Wavefront::sample_lights(const ScatteringVertex& vertex, const SamplingDecision& decision,
                              const VertexSamples& u, Mask active) {
    if (none(active)) return true;
    const Vec3& from = vertex.site.surface.position;
    const LightSet::ClusterProbabilities clusters =
        cluster_probabilities(from, decision.region, vertex.site.hit.shape);
    const auto take = [&](const Vec3& u_light, Float u_roulette, Mask lanes) {
        return sample_light(vertex, decision, scene_.lights().pick(from, clusters, u_light),
                            u_roulette, lanes);
    };
    if (decision.light_samples == 1) return take(u.light, u.shadow_roulette, active);
    Mask is_valid = true;
    for (int index = 0; index < decision.light_samples; ++index) {
        const Sobol part = vertex.path.random.part(index, decision.light_samples);
        const Vec2 point = part.draw_2d(2 * vertex.path.depth);
        const Vec2 more = part.draw_2d(2 * vertex.path.depth + 1);
        is_valid &= take({point.x, point.y, more.x}, more.y, active & is_valid);
    }
    return is_valid;
}

/// Queues a shadow ray to the light that was picked. Returns the lanes that are still valid.
Mask Wavefront::sample_light(const ScatteringVertex& vertex, const SamplingDecision& decision,
                             const LightSet::Pick& pick, Float u_roulette, Mask active) {
    const auto& [path, site, lobes, traits, is_sheet] = vertex;
    const LightSample light = hooks_.sampling->sample_light(
        scene_.lights(), pick, site.surface.position, path.ray.time, active);
    active &= ~is_black(light.weight);
    if (!settings_.softens_terminator)
        active &= ~strays_through(site.surface, path.ray.direction, light.to_light);
    if (none(active)) return true;
    std::optional<LobeStack::Gains> gains;
    if (rays_) gains.emplace(lobes, scene_.visibility().gains(pick.index, site.hit.shape));
    const LobeValue scattered = lobes.evaluate(light.to_light);
    const Float weight = mis_weight(light.pdf * float(decision.light_samples),
                                    hooks_.sampling->pdf(light.to_light, scattered.pdf));
    Rgb arriving = path.throughput * scattered.bsdf_cos * light.weight * weight;
    if (any(site.hit.shape < 0)) arriving *= free_flight_share(path, site.hit, pick);
    if (hooks_.light_subpaths != nullptr) {
        const Vec3& from = site.surface.position;
        arriving *= hooks_.light_subpaths->share_of_sample(
            vertex, max(scattered.pdf, 1e-30F),
            {pick.index, from, light.to_light, dot(light.target - from, light.to_light),
             mean(light.weight) * light.pdf});
    }
    if (hooks_.overrides != nullptr)
        arriving = hooks_.overrides->sampled(vertex, light.to_light, arriving);

    const Mask is_invalid = active & ~is_finite(arriving);
    if (any(is_invalid)) reject_light_sample(vertex, light, pick.index, is_invalid);
    active &= ~is_invalid & ~is_black(arriving);
    arriving =
        clamped(arriving, path.scatterings + 1, settings_) * (1 / float(decision.light_samples));
    const Float probability = shadow_ray_probability(arriving, decision.shadow_rate);
    active &= u_roulette < probability;
    if (none(active)) return ~is_invalid;

    ShadowRay shadow = shadow_ray_to(light, vertex, active);
    shadow.light = arriving / probability;
    shadow.mis_weight = weight;
    if (scene_.media().has_emission()) shadow.end_in(scene_.media().medium_of(pick.index));
    shadow.ray_mask = shadow_ray_mask(
        path, pick.index,
        rays_ ? scene_.visibility().shadow_set(site.hit.shape, pick.index) : all_shapes);
    active &= shadow.ray_mask != 0;
    shadow.pending = film_.defer(path, lobes, pick.index, shadow, active);
    hooks_.notify(&PathObserver::on_shadow_ray, shadow, pick, probability, active);
    shadows_.add(shadow, active);
    return ~is_invalid;
}

/// A bounce seldom takes the faint mirror of a coat, so a bright sky in it makes fireflies. A
/// shadow ray goes that way instead, wherever it is the likelier of the two. Returns a bit for each
/// lobe whose share of the environment is thus taken care of.
Int Wavefront::sample_mirrors(const ScatteringVertex& vertex, const SamplingDecision& decision,
                              Float u_roulette, Mask active) {
    const LightSet& lights = scene_.lights();
    // Overrides could make the bounce cross glass in another way than the shadow ray does.
    if (!lights.has_environment() || hooks_.overrides != nullptr) return 0;
    if (none(active &= decision.mirror_rate > 0)) return 0;
    const Path& path = vertex.path;
    Int lit_mirrors = 0;
    vertex.lobes.for_each_mirror([&](const Mirror& mirror, Float lobe_probability) {
        const Float to_beat = 1.5F * lobe_probability * abs(decision.bounces);
        Mask lanes = active & (lobe_probability > 0) & (to_beat < 1) & (mirror.lobe < 31);
        if (!settings_.softens_terminator)
            lanes &= ~strays_through(vertex.site.surface, path.ray.direction, mirror.to_light);
        if (none(lanes)) return;
        const Rgb radiance = lights.environment()->seen_along(mirror.to_light).radiance;
        const int sky = lights.environment_index();
        const Vec3& from = vertex.site.surface.position;
        Rgb arriving = path.throughput * mirror.weight * radiance;
        Int blockers = all_shapes;
        if (rays_) {
            const RayStates::State state = rays_->after((*rays_)[path.id], vertex.site.hit.shape,
                                                        int(mirror.label), true, false);
            arriving *= rays_->gain_of(state, sky);
            blockers = rays_->blockers_of(state, sky);
        }
        if (hooks_.light_subpaths != nullptr)
            arriving *= hooks_.light_subpaths->share_of_sample(
                vertex, 0, {sky, from, mirror.to_light, infinity, mean(radiance)});
        arriving = clamped(arriving, path.scatterings + 1, settings_);
        const Float probability = min(abs(mean(arriving)) * decision.mirror_rate, 1);
        lanes &= is_finite(arriving) & (probability > to_beat);
        lit_mirrors += where(lanes, Int(1 << (mirror.lobe % 31)));
        if (none(lanes &= u_roulette < probability)) return;

        ShadowRay shadow =
            shadow_ray_to(distant_sample(from, mirror.to_light, radiance, 1), vertex, lanes);
        shadow.light = arriving / probability;
        shadow.ray_mask = shadow_ray_mask(path, sky, blockers);
        lanes &= shadow.ray_mask != 0;
        shadow.pending = film_.defer(path, mirror, sky);
        hooks_.notify(&PathObserver::on_shadow_ray, shadow, LightSet::Pick{sky, along_mirror, 1, 1},
                      probability, lanes);
        shadows_.add(shadow, lanes);
    });
    return lit_mirrors;
}

void Wavefront::add_joined(const ScatteringVertex& vertex, const JoinedLight& joined, Mask active) {
    if (!settings_.softens_terminator)
        active &= ~strays_through(vertex.site.surface, vertex.path.ray.direction, joined.to_light);
    if (none(active &= is_finite(joined.light) & ~is_black(joined.light))) return;
    const Vec3 target = joined.target.value_or(vertex.site.surface.position + joined.to_light);
    ShadowRay shadow = shadow_ray_to({joined.to_light, target, Rgb(0), 1}, vertex, active);
    if (!joined.target) shadow.ray.direction = joined.to_light;
    shadow.light = clamped(joined.light * joined.probability, 2, settings_) / joined.probability;
    shadow.spare_depth -= joined.depth;
    shadow.ray_mask = mask_of(scene_.visibility().common_sets().any_bounce,
                              worlds_of(vertex.path, active) & relit_world);
    if (none(active &= (shadow.spare_depth >= 0) & (shadow.ray_mask != 0))) return;
    shadow.pending = film_.defer(vertex.path, vertex.lobes, joined.end, shadow, active);
    hooks_.notify(&PathObserver::on_shadow_ray, shadow,
                  LightSet::Pick{joined.end.light, to_light_subpath, 1, 1}, joined.probability,
                  active);
    joined.target ? shadows_.add(shadow, active) : add_arrived(shadow, active);
}

void Wavefront::add_arrived(const ShadowRay& shadow, Mask active) {
    film_.resolve(shadow, active);
    hooks_.notify(&PathObserver::on_shadow_arrival, shadow, active);
}

/// As yet without light.
ShadowRay Wavefront::shadow_ray_to(const LightSample& light, const ScatteringVertex& vertex,
                                   Mask active) {
    const auto& [path, site, lobes, traits, is_sheet] = vertex;
    return {.ray = shadow_ray_between(start_towards(vertex, light.to_light), light.target,
                                      path.ray.time),
            .light = Rgb(0),
            .mis_weight = 1,
            .terms = where(is_sheet | !traits.replaces_caustics, Int(1)),
            .spare_depth = spare_depth(path, light),
            .medium_stack = medium_stacks_.beyond(path.medium_stack, site, path.ray.direction,
                                                  light.to_light, active),
            .ray_mask = all_shapes,
            .id = path.id,
            .shape = site.hit.shape,
            .pending = -1};
}

/// A shadow ray may go as deep as a path that finds the same light. Where none can, it has no
/// limit.
Int Wavefront::spare_depth(const Path& path, const LightSample& light) const {
    return select(light.pdf < infinity, spare_depth_after(path, settings_),
                  std::numeric_limits<int>::max());
}

void Wavefront::reject_light_sample(const ScatteringVertex& vertex, const LightSample& light,
                                    Int index, Mask active) {
    const Mask is_light_finite = is_finite(light.weight);
    film_.reject(vertex.path, {Stage::next_event_estimation, vertex.site.hit.shape},
                 active & is_light_finite);
    film_.reject(vertex.path, {Stage::light_sampling, -1, index}, active & ~is_light_finite);
    end_unless(false, PathEnd::invalid, vertex.path, active);
}

LightSet::ClusterProbabilities Wavefront::cluster_probabilities(const Vec3& from, Int region,
                                                                Int source) const {
    LightSet::ClusterProbabilities clusters = scene_.lights().tree().cluster_probabilities(from);
    if (scene_.lights().size() > 1) hooks_.sampling->adjust(clusters, region);
    if (rays_) keep_linked(clusters, source);
    return clusters;
}

}  // namespace scrim
