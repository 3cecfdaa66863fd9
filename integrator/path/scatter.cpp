// The paths that go on from a vertex.
#include "integrator/path/path_rules.h"
#include "integrator/path/visibility.h"
#include "integrator/path/wavefront.h"

namespace scrim {

SamplingDecision Wavefront::arrive_at(const ScatteringVertex& vertex, Mask active) {
    if (hooks_.light_subpaths != nullptr) {
        const Mask is_cut_off =
            rays_ ? ((*rays_)[vertex.path.id].retraced_set == 0) & (vertex.path.scatterings > 0)
                  : false;
        hooks_.light_subpaths->arrive(vertex, medium_stacks_, is_cut_off, active);
    }
    return hooks_.sampling->decide(vertex);
}

void Wavefront::scatter(const ScatteringVertex& vertex, Mask active) {
    const Mask turns = may_scatter(vertex.path, settings_) & may_turn(vertex.path, active);
    SamplingDecision decision = arrive_at(vertex, active);
    decision.bounces = select(turns, decision.bounces, -1);
    const VertexSamples u = vertex.path.draw();
    if (vertex.lobes.has_non_delta_lobes()) {
        active &= sample_lights(vertex, decision, u, active & turns);
        if (hooks_.light_subpaths != nullptr)
            hooks_.light_subpaths->join(vertex, decision, *this, active & turns);
    }
    const Int lit_mirrors = sample_mirrors(vertex, decision, u.shadow_roulette, active & turns);
    if (any(decision.bounces > 1)) split_path(vertex, decision, lit_mirrors, active);
    continue_path(vertex, decision, lit_mirrors, u.bounce, u.roulette, active);
}

void Wavefront::scatter_by(const LobeStack& lobes, const Path& path, const Interaction& site,
                           Mask active) {
    static const MaterialTraits plain;
    scatter({path, site, lobes, plain}, active);
}

/// Sends the bounces that the decision wants beyond the first.
void Wavefront::split_path(const ScatteringVertex& vertex, const SamplingDecision& decision,
                           Int lit_mirrors, Mask active) {
    for (int branch = 1; any(active &= decision.bounces > branch); ++branch) {
        Path copy = vertex.path;
        copy.id = columns_.fork(copy.id, active);
        copy.random = copy.random.reseeded(branch);
        continue_path({copy, vertex.site, vertex.lobes, vertex.traits, vertex.is_sheet}, decision,
                      lit_mirrors, copy.draw().bounce, 0, active);
    }
}

/// Samples the BSDF, and queues the paths that survive Russian roulette.
void Wavefront::continue_path(const ScatteringVertex& vertex, const SamplingDecision& decision,
                              Int lit_mirrors, const Vec3& u, Float u_roulette, Mask active) {
    const auto& [path, site, lobes, traits, is_sheet] = vertex;
    const bool is_free = is_free_to_pass(traits, settings_);
    const Mask has_depth_left = may_scatter(path, settings_);
    if (!is_free && none(active & has_depth_left)) {
        end_unless(false, PathEnd::max_depth, path, active);
        return;
    }
    BsdfSample bounce = hooks_.sampling->sample(lobes, u);
    std::optional<LobeStack::Gains> gains;
    const Int label = rays_ ? choose_label(vertex, bounce, gains) : bounce.label;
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
    active = end_unless(has_depth_left, PathEnd::max_depth, path, active & may_turn(path, active));
    if (hooks_.light_subpaths != nullptr)
        hooks_.light_subpaths->follow(vertex, bounce, hooks_.sampling->bsdf_pdf(bounce), active);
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
    next.light_samples = select(bounce.pdf > 0, float(decision.light_samples),
                                Float((lit_mirrors >> min(bounce.lobe, 31)) & 1));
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
    if (rays_)
        rays_->set(path.id,
                   rays_->after((*rays_)[path.id], site.hit.shape, label,
                                RayStates::is_sharp(bounce.pdf), hooks_.light_subpaths != nullptr),
                   active);
    if (traits.disperses && wavelengths_)
        wavelengths_->follow(path, site.surface, lobes, bounce, active);
    paths_.push(next, active);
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

Rgb Wavefront::carried_back(const Path& path, const Rgb& radiance) const {
    Rgb light = path.throughput * radiance;
    if (hooks_.overrides != nullptr) light = hooks_.overrides->scattered(path, light);
    return clamped(light, path.scatterings + 1, settings_);
}

}  // namespace scrim
