// What a light path leaves at a vertex: a photon, a vertex for the pool, and a splat.
#include "integrator/bidirectional/light_tracer.h"
#include "integrator/path/path_rules.h"

namespace scrim {

void LightTracer::store_photon(const Arrival& arrival, const Vec3& normal, Mask active) {
    const LightSubpath& subpath = arrival.state.subpath;
    active &= subpath.sums.is(LightSums::caustic);
    unit_->counts.photons += count(active);
    if (setup_->rates.merges == 0 || none(active)) return;
    const Ray& ray = arrival.path.ray;
    const Float widening = arrival.material != nullptr ? sqrt(subpath.sums.kernel_gain())
                                                       : subpath.sums.kernel_scale();
    unit_->photons.push({arrival.site.surface.position, normal, -ray.direction, arrival.flux(),
                         widening * setup_->rates.radius_at(arrival.site.surface.position),
                         setup_->group_of(setup_->sample_of(subpath.number), ray.time), subpath},
                        active);
}

void LightTracer::store_vertex(const Arrival& arrival, Mask active) {
    active &= spare_depth_after(arrival.path, settings_) > 0;
    unit_->counts.vertices += count(active);
    if (!unit_->fills_pool || none(active)) return;
    const Surface& surface = arrival.site.surface;
    const Vec3 lit_side = surface.normal * sign(dot(surface.normal, arrival.hit->to_light));
    const LightSums sums = arrival.state.subpath.sums.after(
        {inv_pi * cosine_at(surface, arrival.hit->to_light), 0, 0, 0});
    const Float rivals = sums.path_tracing / sums.emission + sums.connections;
    const Float albedo = clamp(lobes_.non_delta_albedo(), 0.02F, 1);
    unit_->vertices.push(
        {{surface.position, arrival.material->traits().transmits ? Vec3(0, 0, 0) : lit_side,
          abs(mean(arrival.flux())) * albedo, rivals / (square(pi) * setup_->rates.connections)},
         surface.normal * surface.error_bound,
         *arrival.hit,
         arrival.flux(),
         arrival.state.subpath},
        active);
}

void LightTracer::connect_to_lens(const Arrival& arrival, Mask active) {
    const Path& path = arrival.path;
    const Surface& surface = arrival.site.surface;
    const LightSubpath& subpath = arrival.state.subpath;
    if (none(active &= path.scatterings > 0)) return;

    const FilmSettings& film = sensor_.film;
    const auto [sight, film_density] = sensor_.camera.connect(
        surface.position, film.frame.aspect(),
        sensor_.camera.aperture_radius > 0 ? path.draw(SampleDimension::lens) : Vec2{0.5F, 0.5F},
        path.ray.time);
    const Vec2 position{sight.film.x * film.frame.width, sight.film.y * film.frame.height};
    const auto is_near = [&](Float place, int start, int size) {
        return abs(place - (float(start) + 0.5F * float(size))) <
               0.5F * float(size - 1) + film.filter->radius();
    };
    active &= sight.is_in_range & is_near(position.x, film.crop.x, film.crop.width) &
              is_near(position.y, film.crop.y, film.crop.height);
    if (none(active)) return;

    const Vec3 to_viewer = normalize_or(sight.eye - surface.position, {0, 0, 1});
    if (arrival.material != nullptr)
        active &= ~scene_.is_culled(arrival.site.hit, -to_viewer, active);
    const Scattered scattered = scatter_towards(arrival, to_viewer);
    const Densities densities =
        densities_of(CameraSums().after(scattered.densities, 0), subpath.sums);
    const Float weight = densities.weight_of(densities.lens, densities.lens);
    const Rgb in_one_sample =
        clamped(arrival.flux() * scattered.weight *
                    (weight * film_density *
                     (float(film.frame.pixel_count()) / float(setup_->paths_per_sample))),
                2, settings_);
    const Float probability =
        clamp(30 * weight * max_channel(path.throughput * scattered.weight), 0.02F, 1);
    active &= is_finite(in_one_sample) & ~is_black(in_one_sample) &
              (path.draw().shadow_roulette < probability);
    if (none(active)) return;

    pending_.make_room(pending_count_ + lane_count);
    pending_.store(
        pending_count_,
        {{position, Rgb(0), subpath.light, setup_->sample_of(subpath.number), scattered.suffix,
          deep_place_of(sensor_.camera, surface.position, arrival.material == nullptr)},
         densities,
         densities.lens / weight * probability * path.split_factor,
         subpath.sums.emission,
         subpath.sums.kernel_gain(),
         subpath.number});
    shadows_.add(
        {.ray = shadow_ray_between(surface.offset_origin(to_viewer), sight.eye, path.ray.time),
         .light = in_one_sample / probability,
         .mis_weight = weight,
         .terms = 0,
         .spare_depth = spare_depth_after(path, settings_),
         .medium_stack = medium_stacks_.beyond(path.medium_stack, arrival.site, path.ray.direction,
                                               to_viewer, active),
         .ray_mask = scene_.visibility().common_sets().camera,
         .pending = lane_index() + std::exchange(pending_count_, pending_count_ + lane_count)},
        active);
}

void LightTracer::add_splat(const ShadowRay& shadow, Mask active) {
    if (none(active &= is_valid_light(shadow.light))) return;
    PendingSplat pending = pending_.gather(where(active, shadow.pending));
    Splat& splat = pending.splat;
    splat.flux = shadow.light / setup_->samples.count;
    if (!unit_->keeps_records) return unit_->splats.push(splat, active);

    const Window& crop = sensor_.film.crop;
    const Int x = clamp(Int(splat.position.x) - crop.x, 0, crop.width - 1);
    const Int y = clamp(Int(splat.position.y) - crop.y, 0, crop.height - 1);
    const Float light = abs(mean(shadow.light));
    unit_->records.push({y * crop.width + x,
                         light,
                         light * pending.value_per_flux,
                         pending.densities,
                         pending.emission,
                         pending.kernel_gain,
                         {.light = -1 - pending.number}},
                        active);
}

}  // namespace scrim
