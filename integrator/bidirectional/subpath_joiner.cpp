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

void SubpathJoiner::arrive(const ScatteringVertex& vertex, const MediumStacks& stacks,
                           Mask is_cut_off, Mask active) {
    const auto& [path, site, lobes, traits, is_sheet] = vertex;
    arrived_ = sums_[path.id];
    const Visibility& visibility = shot_.scene.visibility();
    const bool is_volume = is_in_medium(vertex);
    const Mask is_open = (is_volume ? true : shot_.scene.is_reversible(site.hit.shape)) &
                         ~visibility.is_beyond_light_paths(site.hit.shape) &
                         ~arrived_.is(CameraSums::irreversible);
    if (!all(is_open))
        arrived_ = select(is_open, arrived_, CameraSums{.stage = int(CameraSums::irreversible)});
    is_terminal_ =
        is_open &
        (is_cut_off | (visibility.ends_light_paths(site.hit.shape) & (path.scatterings > 0)));
    is_barrier_ =
        is_terminal_ | (is_volume ? false : is_open & is_barrier(site.surface, shot_.settings));
    if (is_volume)
        scattering_ = pass_.setup().rates.merges > 0
                          ? scattering_for_merges(stacks, path.medium_stack, active)
                          : Rgb(0);
}

CameraSums SubpathJoiner::turned(const ScatteringVertex& vertex, const Vec3& to_light,
                                 Float pdf) const {
    const auto& [path, site, lobes, traits, is_sheet] = vertex;
    const VertexDensities densities =
        pass_.setup().rates.at({site.surface, -path.ray.direction, to_light, pdf,
                                is_in_medium(vertex), mean(scattering_)});
    CameraSums after =
        select(is_terminal_ | (is_barrier_ & (pdf > 0)), CameraSums::at_barrier(), arrived_)
            .after(densities, square(path.skipped + site.hit.distance));
    after.pdf = where(~after.is(CameraSums::irreversible), after.pdf);
    return after;
}

Float SubpathJoiner::share_of(const CameraSums& camera, const DirectLight& light,
                              Mask is_indirect) {
    const LightSums sums = pass_.plan().emission.sums_of(light);
    const Densities densities = densities_of(camera, sums);
    const Float share = select(is_indirect, densities.path_tracing_weight(), 1);
    last_ = {densities,
             select(is_indirect, densities.path_tracing / (share * path_tracing_worth), -1),
             sums.emission,
             sums.kernel_gain(),
             {light.light, light.from, -light.to_light}};
    return share;
}

Float SubpathJoiner::share_of_hit(const Path& path, const DirectLight& light) {
    last_.value_per_light = -1;
    const Mask is_indirect = path.scatterings > 1;
    return any(is_indirect) ? share_of(sums_[path.id], light, is_indirect) : 1;
}

Float SubpathJoiner::share_of_sample(const ScatteringVertex& vertex, Float bsdf_pdf,
                                     const DirectLight& light) {
    last_.value_per_light = -1;
    const Mask is_indirect = vertex.path.scatterings > 0;
    if (none(is_indirect)) return 1;
    return share_of(turned(vertex, light.to_light, bsdf_pdf), light, is_indirect);
}

void SubpathJoiner::follow(const ScatteringVertex& vertex, const BsdfSample& bounce, Float bsdf_pdf,
                           Mask active) {
    if (none(active)) return;
    CameraSums sums = turned(vertex, bounce.to_light, bsdf_pdf);
    if (vertex.traits.has_subsurface)
        sums = select(bounce.is(LobeLabel::subsurface) & ~sums.is(CameraSums::irreversible),
                      CameraSums::at_barrier(), sums);
    sums_.set(vertex.path.id, sums, active);
}

void SubpathJoiner::join(const ScatteringVertex& vertex, const SamplingDecision& decision,
                         PathLoop& loop, Mask active) {
    if (pass_.photons().empty() && pass_.pool().empty()) return;
    const Path& path = vertex.path;
    const Sobol random = path.random.reseeded(-2);
    const Mask merges = active & (arrived_.is(CameraSums::behind_sharp) | is_barrier_);
    if (!pass_.photons().empty() && any(merges))
        merge(vertex, random.draw_2d(path.depth).x, loop, merges);
    if (pass_.pool().empty() || none(active &= ~arrived_.is(CameraSums::irreversible))) return;

    // The first vertex has most of the light, and its camera ray is paid for.
    const int parts = 2 * count(path.scatterings == 0) > lane_count ? first_vertex_connections : 1;
    for (int part = 0; part < parts; ++part)
        connect(vertex, random.part(part, parts).draw_2d(path.depth), decision.join_rate * parts,
                parts, loop, active);
}

void SubpathJoiner::merge(const ScatteringVertex& vertex, Float u, PathLoop& loop, Mask active) {
    const Path& path = vertex.path;
    const PassSetup& setup = pass_.setup();
    Int sample = 0;
    for_each_lane(active, [&](int lane) {
        sample.set(lane, unit_->nominal_sample(columns_.camera_path_of(path.id[lane])));
    });
    const Surface& surface = vertex.site.surface;
    const auto [photon, gain] =
        pass_.photons().pick(surface.position, setup.rates.radius_at(surface.position),
                             setup.group_of(sample, path.ray.time), u, active);
    const Float widening = photon.subpath.sums.kernel_gain();

    // A photon on another surface, or in a medium beside one, is not of this place.
    const bool is_volume = is_in_medium(vertex);
    const Mask belongs = is_volume
                             ? squared_length(photon.normal) == 0
                             : (abs(dot(photon.normal, surface.normal)) > 0.5F) &
                                   (abs(dot(photon.position - surface.position, surface.normal)) <
                                    0.5F * photon.radius);
    if (none(active &= (gain > 0) & belongs)) return;

    const LobeValue value = vertex.lobes.evaluate(photon.to_light);
    const CameraSums camera = turned(vertex, photon.to_light, max(value.pdf, 1e-30F));
    const Densities densities = densities_of(camera, photon.subpath.sums);
    const Float own = photon.subpath.sums.emission * camera.last_merge;
    const Float weight = densities.weight_of(own, densities.merges);
    const Rgb arriving = is_volume
                             ? ratio_or_zero(photon.flux, scattering_ * (4.F / 3 * photon.radius))
                             : photon.flux / cosine_at(surface, photon.to_light);
    last_ = {densities,
             own * widening * merging_handicap / (weight * gain),
             photon.subpath.sums.emission,
             widening,
             {.light = -1 - photon.subpath.number}};
    loop.add_joined(
        vertex,
        {.to_light = photon.to_light,
         .light = path.throughput * value.bsdf_cos * arriving *
                  (weight * gain / (pi * square(photon.radius) * setup.paths_per_group())),
         .probability = 1,
         .depth = photon.subpath.depth,
         .end = {pass_.suffixes(), photon.subpath.suffix, photon.subpath.light}},
        active);
}

void SubpathJoiner::connect(const ScatteringVertex& vertex, const Vec2& u, Float rate, int parts,
                            PathLoop& loop, Mask active) {
    const Path& path = vertex.path;
    const Surface& surface = vertex.site.surface;
    const bool is_two_sided =
        is_in_medium(vertex) || vertex.traits.transmits || shot_.settings.softens_terminator;
    const VertexPool::Pick pick = pass_.pool().pick(
        surface.position,
        is_two_sided ? Vec3(0, 0, 0)
                     : surface.normal * -sign(dot(surface.normal, path.ray.direction)),
        {to_unit_interval(hash(std::bit_cast<UInt>(u.x))), u.x});
    const PooledVertex& picked = pick.vertex;
    const Vec3 offset = picked.candidate.position - surface.position;
    const Float squared_distance = squared_length(offset);
    const Vec3 to_light = normalize_or(offset, {0, 0, 1});
    active &= (pick.gain > 0) & (spare_depth_after(path, shot_.settings) > picked.subpath.depth);
    if (none(active)) return;
    const LobeValue value = vertex.lobes.evaluate(to_light);
    active &= ~is_black(value.bsdf_cos);

    LightScattering there{Rgb(0), 1};
    LpeSuffixes::Triple suffix = picked.subpath.suffix;
    for_each_distinct(
        shot_.scene.material_of(picked.hit.hit.shape), active, [&](int material, Mask lanes) {
            const LightHit hit = repeat_first(lanes, picked.hit);
            const auto gains = gains_at(shot_.scene, light_lobes_,
                                        repeat_first(lanes, picked.subpath), hit.hit.shape);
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
    const CameraSums camera = turned(vertex, to_light, max(value.pdf, 1e-30F));
    const Densities densities = densities_of(camera, light);
    const Float weight =
        densities.weight_of(light.emission * light.across(camera.pdf), densities.connections);
    const Rgb arriving = path.throughput * value.bsdf_cos * there.weight * picked.flux *
                         (weight * pick.gain / (squared_distance * (pass_.pooled_paths() * parts)));
    const Float probability = shadow_ray_probability(arriving, rate);
    loop.add_joined(
        vertex,
        {.to_light = to_light,
         .target = far_end.position - picked.clearance * sign(dot(far_end.normal, to_light)),
         .light = arriving / probability,
         .probability = probability,
         .depth = picked.subpath.depth + 1,
         .end = {pass_.suffixes(), suffix, picked.subpath.light}},
        active & (u.y < probability));
}

}  // namespace scrim
