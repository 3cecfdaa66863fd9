#include "integrator/bidirectional/subpath_joiner.h"

#include "integrator/path/path_rules.h"

namespace scrim {
namespace {

bool is_in_medium(const ScatteringVertex& vertex) { return vertex.site.hit.shape[0] < 0; }

}  // namespace

SubpathJoiner::SubpathJoiner(const Shot& shot, const LightPass& pass, PathColumns& columns)
    : shot_(shot), pass_(pass), columns_(columns), sums_(columns, {}) {}

Rgb SubpathJoiner::splatted(const CameraRayGenerator::Batch& batch) const {
    Rgb light(0);
    for_each_lane(batch.active, [&](int lane) {
        const Rgbf own = pass_.splats().at(unit_->tile(), batch.pixel[lane]).light;
        light.r.set(lane, own.r);
        light.g.set(lane, own.g);
        light.b.set(lane, own.b);
    });
    return light;
}

/// Without the loop, it leaves out merging in a medium at this vertex.
SubpathJoiner::Approach SubpathJoiner::approach(const ScatteringVertex& vertex,
                                                const PathLoop* loop, Mask active) const {
    const CameraSums sums = sums_[vertex.path.id];
    if (is_in_medium(vertex)) {
        return {vertex, sums, false,
                loop != nullptr && pass_.setup().rates.merges > 0
                    ? scattering_for_merges(loop->medium_stacks(), vertex.path.medium_stack, active)
                    : Rgb(0)};
    }
    const Mask is_open =
        shot_.scene.is_reversible(vertex.site.hit.shape) & ~sums.is(CameraSums::irreversible);
    return {vertex, select(is_open, sums, CameraSums{.stage = int(CameraSums::irreversible)}),
            is_open & is_barrier(vertex.site.surface, shot_.settings), Rgb(0)};
}

CameraSums SubpathJoiner::turned(const Approach& approach, const Vec3& to_light, Float pdf) const {
    const auto& [path, site, lobes, traits, is_sheet] = approach.vertex;
    const VertexDensities densities =
        pass_.setup().rates.at({site.surface, -path.ray.direction, to_light, pdf,
                                is_in_medium(approach.vertex), mean(approach.scattering)});
    CameraSums after =
        select(approach.is_barrier & (pdf > 0), CameraSums::at_barrier(), approach.sums)
            .after(densities, square(path.skipped + site.hit.distance));
    after.pdf = where(~after.is(CameraSums::irreversible), after.pdf);
    return after;
}

Float SubpathJoiner::share_of(const CameraSums& camera, const DirectLight& light,
                              Mask is_indirect) {
    const LightSums sums = pass_.plan().emission.sums_of(light);
    const Densities densities = densities_of(camera, sums);
    const Float share = select(is_indirect, densities.path_tracing_weight(), 1);
    last_ = {at_narrowest(densities, sums),
             where(is_indirect, densities.path_tracing / (share * path_tracing_worth)),
             sums.emission,
             {light.light, light.from, -light.to_light}};
    return share;
}

Float SubpathJoiner::share_of_hit(const Path& path, const DirectLight& light) {
    last_.value_per_light = 0;
    const Mask is_indirect = path.scatterings > 1;
    return any(is_indirect) ? share_of(sums_[path.id], light, is_indirect) : 1;
}

Float SubpathJoiner::share_of_sample(const ScatteringVertex& vertex, Float bsdf_pdf,
                                     const DirectLight& light) {
    last_.value_per_light = 0;
    const Mask is_indirect = vertex.path.scatterings > 0;
    if (none(is_indirect)) return 1;
    return share_of(turned(approach(vertex, nullptr, true), light.to_light, bsdf_pdf), light,
                    is_indirect);
}

void SubpathJoiner::follow(const ScatteringVertex& vertex, const BsdfSample& bounce, Float bsdf_pdf,
                           const PathLoop& loop, Mask active) {
    if (none(active)) return;
    CameraSums sums = turned(approach(vertex, &loop, active), bounce.to_light, bsdf_pdf);
    if (vertex.traits.has_subsurface)
        sums = select(bounce.is(LobeLabel::subsurface) & ~sums.is(CameraSums::irreversible),
                      CameraSums::at_barrier(), sums);
    sums_.set(vertex.path.id, sums, active);
}

void SubpathJoiner::join(const ScatteringVertex& vertex, const SamplingDecision& decision,
                         PathLoop& loop, Mask active) {
    if (pass_.photons().empty() && pass_.pool().empty()) return;
    const Approach here = approach(vertex, &loop, active);
    const Mask merges = active & (here.sums.is(CameraSums::behind_sharp) | here.is_barrier) &
                        !pass_.photons().empty();
    const Mask connects = active & ~here.sums.is(CameraSums::irreversible) & !pass_.pool().empty();
    if (none(merges | connects)) return;
    const VertexSamples u = vertex.path.random.reseeded(-2).draw_for_vertex(vertex.path.depth);
    if (any(merges)) merge(here, u.roulette, loop, merges);
    if (any(connects))
        connect(here, {u.light.x, u.light.y, u.shadow_roulette}, decision.join_rate, loop,
                connects);
}

void SubpathJoiner::merge(const Approach& approach, Float u, PathLoop& loop, Mask active) {
    const auto& [path, site, lobes, traits, is_sheet] = approach.vertex;
    const PassSetup& setup = pass_.setup();
    Int sample = 0;
    for_each_lane(active, [&](int lane) {
        sample.set(lane, unit_->nominal_sample(columns_.camera_path_of(path.id[lane])));
    });
    const Surface& surface = site.surface;
    const auto [photon, gain] =
        pass_.photons().pick(surface.position, setup.group_of(sample, path.ray.time), u, active);

    const Float widening = photon.subpath.sums.kernel_gain();

    // A photon on another surface, or in a medium beside one, is not of this place.
    const bool is_volume = is_in_medium(approach.vertex);
    const Mask belongs = is_volume
                             ? squared_length(photon.normal) == 0
                             : (abs(dot(photon.normal, surface.normal)) > 0.5F) &
                                   (abs(dot(photon.position - surface.position, surface.normal)) <
                                    0.5F * setup.rates.radius * sqrt(widening));
    if (none(active &= (gain > 0) & belongs)) return;

    const LobeValue value = lobes.evaluate(photon.to_light);
    const CameraSums camera = turned(approach, photon.to_light, max(value.pdf, 1e-30F));
    const Densities densities = densities_of(camera, photon.subpath.sums);
    const Float own = photon.subpath.sums.emission * widening * camera.last_merge;
    const Float weight = densities.weight_of(own, densities.merges);
    const Rgb arriving =
        is_volume ? ratio_or_zero(photon.flux, approach.scattering * setup.rates.merge_volume())
                  : photon.flux / (setup.rates.merge_area() * cosine_at(surface, photon.to_light));
    last_ = {at_narrowest(densities, photon.subpath.sums), own * merging_handicap / (weight * gain),
             photon.subpath.sums.emission,
             {.light = -1 - photon.subpath.number}};
    loop.add_joined(approach.vertex,
                    {.to_light = photon.to_light,
                     .light = path.throughput * value.bsdf_cos * arriving *
                              (weight * gain / (widening * setup.paths_per_group())),
                     .probability = 1,
                     .depth = photon.subpath.depth,
                     .end = {pass_.suffixes(), photon.subpath.suffix, photon.subpath.light}},
                    active);
}

void SubpathJoiner::connect(const Approach& approach, const Vec3& u, Float rate, PathLoop& loop,
                            Mask active) {
    const auto& [path, site, lobes, traits, is_sheet] = approach.vertex;
    const Surface& surface = site.surface;
    const bool is_two_sided =
        is_in_medium(approach.vertex) || traits.transmits || shot_.settings.softens_terminator;
    const auto [picked, gain] = pass_.pool().pick(
        surface.position,
        is_two_sided ? Vec3(0, 0, 0)
                     : surface.normal * -sign(dot(surface.normal, path.ray.direction)),
        u.xy());
    const Vec3 offset = picked.candidate.position - surface.position;
    const Float squared_distance = squared_length(offset);
    const Vec3 to_light = normalize_or(offset, {0, 0, 1});
    active &= (gain > 0) & (spare_depth_after(path, shot_.settings) > picked.subpath.depth);
    if (none(active)) return;
    const LobeValue value = lobes.evaluate(to_light);
    active &= ~is_black(value.bsdf_cos);

    LightScattering there{Rgb(0), 1};
    LpeSuffixes::Triple suffix = picked.subpath.suffix;
    for_each_distinct(
        shot_.scene.material_of(picked.hit.hit.shape), active, [&](int material, Mask lanes) {
            const LightHit hit = repeat_first(lanes, picked.hit);
            there = select(lanes,
                           scatter_to_viewer(shot_, *shot_.scene.materials()[material], hit,
                                             -to_light, light_lobes_),
                           there);
            suffix = select(lanes,
                            pass_.suffixes().after_lobes(suffix, light_lobes_, hit.to_light,
                                                         path.draw_for_aovs().y),
                            suffix);
        });

    const Surface far_end{
        .position = picked.candidate.position,
        .normal = normalize_or(picked.clearance / max_component(abs(picked.clearance)), to_light)};
    LightSums light = picked.subpath.sums.after(
        pass_.setup().rates.at({far_end, -to_light, picked.hit.to_light, there.pdf}));
    light.edge *= squared_distance;
    const CameraSums camera = turned(approach, to_light, max(value.pdf, 1e-30F));
    const Densities densities = densities_of(camera, light);
    const Float weight =
        densities.weight_of(light.emission * light.across(camera.pdf), densities.connections);
    const Rgb arriving = path.throughput * value.bsdf_cos * there.weight * picked.flux *
                         (weight * gain / (squared_distance * pass_.pooled_paths()));
    const Float probability = shadow_ray_probability(arriving, rate);
    loop.add_joined(
        approach.vertex,
        {.to_light = to_light,
         .target = far_end.position - picked.clearance * sign(dot(far_end.normal, to_light)),
         .light = arriving / probability,
         .probability = probability,
         .depth = picked.subpath.depth + 1,
         .end = {pass_.suffixes(), suffix, picked.subpath.light}},
        active & (u.z < probability));
}

}  // namespace scrim
