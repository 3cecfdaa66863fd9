// How paths cross media, and scatter in them.
#include "integrator/path/path_rules.h"
#include "integrator/path/visibility.h"
#include "integrator/path/wavefront.h"

namespace scrim {

/// Finds the lanes that scatter before any surface. Drawing their distance first keeps the rays
/// in a dense medium short, and so cheap. `stack` holds the media that the rays see.
Wavefront::MediumCrossing Wavefront::trace_through_media(Path& path, Hit& hit, Mask active,
                                                         Accelerator::Bundle bundle, Int ray_mask,
                                                         Int stack) {
    const Ray& ray = path.ray;
    const Coefficients medium = medium_stacks_.medium_at(stack);
    const FreeFlight flight(medium, path.throughput);
    const Vec2 u = path.draw(SampleDimension::flight);
    const Float distance = flight.sample(u);
    const Float reach = hooks_.hits != nullptr
                            ? 0
                            : where(may_scatter(path, settings_) & may_turn(path, active) &
                                        ~medium_stacks_.has_cloud(path.medium_stack, active),
                                    equiangular_reach(scene_.lights(), path, medium));
    Float way = max(distance, reach);
    if (scene_.media().has_emission())
        medium_stacks_.for_each_glowing(
            path.medium_stack, active,
            [&](const Medium&, int, Mask lanes) { way = select(lanes, infinity, way); });
    hit = scene_.intersect({ray.origin, ray.direction, min(way, ray.t_max), ray.time}, active,
                           bundle, ray_mask, view_of(path));
    const Float clear_way = hit.distance;

    MediumHit segment{medium.anisotropy, min(hit.distance, reach), 0};
    if (const Mask is_sampled = active & (segment.equiangular_length > 0); any(is_sampled)) {
        queue_equiangular_sample(path, flight, segment, is_sampled);
        segment.pdf = flight.pdf(distance);
    }
    return {end_flight(path, hit, {flight, u, distance, stack}, segment, active), clear_way};
}

/// The point is weighed as if the path had flown there. MIS then makes up for how it was found.
void Wavefront::queue_equiangular_sample(Path path, const FreeFlight& flight,
                                         const MediumHit& segment, Mask active) {
    path.random = path.random.reseeded(-1);
    const Vec2 u = path.draw(SampleDimension::flight);
    const EquiangularSampler sampler(scene_.lights(), path.ray, segment.equiangular_length,
                                     medium_stacks_.medium_at(path.medium_stack));
    const auto [light, distance, is_valid] = sampler.sample(u);
    if (none(active &= is_valid)) return;
    path.throughput *= flight.weight(distance, true);
    const MediumHit found{segment.mean_cosine, segment.equiangular_length, flight.pdf(distance)};
    equiangular_.push({path, {-1, light, -1, std::bit_cast<Vec3>(found), distance, path.ray.time}},
                      active & ~is_black(path.throughput));
}

void Wavefront::shade_equiangular_samples() {
    static const MaterialTraits plain;
    equiangular_.for_each_batch([&](const TracedPath& sample, Mask active) {
        with_phase_function(sample.path, sample.hit, [&](const Interaction& site) {
            const ScatteringVertex vertex{sample.path, site, lobes_, plain};
            const SamplingDecision decision = arrive_at(vertex, active);
            const Vec3& from = site.surface.position;
            const VertexSamples u = sample.path.draw();
            sample_light(
                vertex, decision,
                scene_.lights().pick_of(sample.hit.primitive, from,
                                        cluster_probabilities(from, decision.region, -1), u.light),
                u.shadow_roulette, active);
        });
    });
    equiangular_.clear();
}

/// The balance heuristic between the two ways to come by a light sample in a medium.
Float Wavefront::free_flight_share(const Path& path, const Hit& hit,
                                   const LightSet::Pick& pick) const {
    const MediumHit segment = MediumHit::of(hit);
    const Mask has_rival = segment.equiangular_length > 0;
    if (none(has_rival)) return 1;
    const EquiangularSampler sampler(scene_.lights(), path.ray, segment.equiangular_length,
                                     medium_stacks_.medium_at(path.medium_stack));
    const Float own = segment.pdf * pick.probability;
    const Float rival = sampler.pdf(pick.index, hit.distance);
    return select(has_rival & (rival > 0), own / (own + rival), 1);
}

void Wavefront::shade_medium(const Path& path, const Hit& hit, Mask active) {
    if (none(active &= may_turn(path, active))) return;
    with_phase_function(path, hit, [&](const Interaction& site) {
        hooks_.notify(&PathObserver::on_vertex, path, VertexKind::medium, site.surface.position, -1,
                      active);
        scatter_by(lobes_, path, site, active);
    });
}

}  // namespace scrim
