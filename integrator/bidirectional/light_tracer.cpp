#include "integrator/bidirectional/light_tracer.h"

#include "core/sampling/warp.h"
#include "integrator/path/path_rules.h"
#include "integrator/path/visibility.h"

namespace scrim {
namespace {

/// Seen from the light, the lobes may miss a direction from which the camera's side sees light
/// come. So some bounces ignore them.
constexpr float defensive_share = 0.05F;

}  // namespace

LightTracer::LightTracer(const Shot& shot, const Sensor& sensor, const LightPathPlan& plan,
                         const LpeSuffixes& suffixes)
    : PathPool(shot, sensor),
      shot_(shot),
      plan_(plan),
      suffixes_(suffixes),
      states_(columns_, {}),
      shadows_(scene_, shot.sensor, medium_stacks_, no_hooks_, settings_, pool_size,
               ShadowQueue::Target::lens) {
    if (scene_.traits().disperses) wavelengths_.emplace(columns_);
}

void LightTracer::trace(const PassSetup& setup, LightUnit& unit) {
    setup_ = &setup;
    unit_ = &unit;
    next_ = 0;
    columns_.reset(unit.count);
    while (emit()) {
        intersect_closest();
        shade_by_material();
        unit.counts.rays +=
            shadows_.trace([&](const ShadowRay& shadow, Mask lanes) { add_splat(shadow, lanes); });
        pending_count_ = 0;
    }
    medium_stacks_.limit_memory();
}

/// Fills the pool, and returns whether any path is alive.
bool LightTracer::emit() {
    for (; next_ < unit_->count && paths_.size() + lane_count <= pool_size; next_ += lane_count) {
        const Int id = lane_index() + next_, number = id + unit_->first;
        const auto [random, time] = setup_->start_of(number);
        EmissionSampler::Sample emitted = plan_.emission.sample(random, time);
        Int stack = 0;
        for_each_distinct(emitted.light, !plan_.media.empty(), [&](int light, Mask lanes) {
            stack = select(lanes, medium_stacks_.number_of(plan_.media[light]), stack);
        });
        if (medium_stacks_.has_media())  // No light comes through an endless fog.
            emitted.flux *= transmittance(medium_stacks_.medium_at(stack),
                                          where(emitted.is_distant, Float(infinity)));
        const Mask active = (id < unit_->count) & ~is_black(emitted.flux);
        states_.set(id,
                    {emitted.flux,
                     {emitted.sums, suffixes_.of_light(emitted.light), emitted.light, number, 0},
                     where(emitted.is_distant, Int(1))},
                    active);
        paths_.push({.ray = emitted.ray,
                     .throughput = Rgb(1),
                     .medium_stack = stack,
                     .id = id,
                     .split_factor = 1,
                     .random = random},
                    active);
    }
    return !paths_.empty();
}

void LightTracer::intersect_closest() {
    traced_.make_room(paths_.size());
    sort_.make_room(paths_.size());
    for (int first = 0; first < paths_.size(); first += lane_count) {
        const Mask active = first_lanes(paths_.size() - first);
        TracedPath traced;
        auto& [path, hit] = traced;
        path = repeat_first(active, paths_.load(first));
        Mask is_in_medium = false;
        if (medium_stacks_.has_media()) {
            const Int stack = medium_stacks_.seen_by(path.medium_stack, blockers_of(path), active);
            const Coefficients medium = medium_stacks_.medium_at(stack);
            const FreeFlight flight(medium, path.throughput);
            const Vec2 u = path.draw(SampleDimension::flight);
            const Float distance = flight.sample(u);
            hit = scene_.intersect({path.ray.origin, path.ray.direction, distance, path.ray.time},
                                   active, Accelerator::Bundle::scattered, ray_mask_of(path));
            is_in_medium = end_flight(path, hit, {flight, u, distance, stack},
                                      {medium.anisotropy, 0, 0}, active);
        } else {
            hit = scene_.intersect(path.ray, active, Accelerator::Bundle::scattered,
                                   ray_mask_of(path));
        }
        traced_.store(first, traced);
        const Int keys = none(hit.shape >= 0)
                             ? MaterialSort::left_out
                             : select(hit.shape >= 0, scene_.material_of(max(hit.shape, 0)),
                                      MaterialSort::left_out);
        sort_.set_keys(first, select(is_in_medium, medium_key(), keys));
    }
    unit_->counts.rays += paths_.size();
}

/// A first ray stands for a shadow ray, and any other for a bounce of some kind.
Int LightTracer::blockers_of(const Path& path) const {
    const Visibility& visibility = scene_.visibility();
    if (visibility.is_plain()) return all_shapes;
    return select(path.scatterings == 0, visibility.shadow_set(-1, states_[path.id].subpath.light),
                  visibility.common_sets().any_bounce);
}

Int LightTracer::ray_mask_of(const Path& path) const {
    const Visibility::CommonSets& common = scene_.visibility().common_sets();
    return blockers_of(path) | common.any_bounce | common.hidden_fogs;
}

/// A shape that casts no shadow is lit, and so is what lies behind it. Returns those lanes.
Mask LightTracer::pass_unseen(const Path& path, const Interaction& site, Mask active) {
    const Visibility& visibility = scene_.visibility();
    if (visibility.is_plain()) return false;
    active &= (visibility.sets_of(site.hit.shape) & blockers_of(path)) == 0;
    if (none(active)) return false;
    Path beyond = path;
    beyond.id = columns_.fork(path.id, active);
    continue_unseen(beyond, site, true, active);
    return active;
}

void LightTracer::shade_by_material() {
    const int traced_count = paths_.size();
    paths_.clear();
    sort_.for_each(traced_count, [&](int key, Int entries, Mask active) {
        const auto [path, hit] = traced_.gather(entries);
        if (key == medium_key()) return shade_medium(path, hit, active);
        shade_hit(*scene_.materials()[key], path, hit, active);
    });
    for_each_uncovered([&](const auto&... batch) { shade_hit(batch...); });
}

/// Takes the lanes that may not scatter there out of `active`.
LightTracer::State LightTracer::state_at(const Path& path, const Interaction& site,
                                         Mask& active) const {
    State state = states_[path.id];
    const Mask is_first = path.scatterings == 0;
    state.subpath.sums.edge *=
        select(is_first & (state.is_distant != 0), 1, square(path.skipped + site.hit.distance));
    state.subpath.depth = path.depth;
    if (none(active & is_first)) return state;
    const Int light = state.subpath.light;
    state.flux *=
        select(is_first, plan_.emission.fade_at(light, path.skipped + site.hit.distance), 1);
    active &=
        ~is_black(state.flux) & (~is_first | plan_.emission.reaches(light, site.surface.position));
    return state;
}

void LightTracer::shade_hit(const Material& material, const Path& path, const Hit& hit,
                            Mask active) {
    const MaterialTraits& traits = material.traits();
    HitContext context(scene_, shot_.sensor, path.ray, hit);
    Interaction site{context.surface(), hit};
    if (!scene_.contacts().empty())
        site.coincident = context.find_coincident(ray_mask_of(path), active);
    ShadingContext shading = shading_for(scene_, traits);
    active = meet_boundary(traits, path, site, shading, active);
    const Visibility& visibility = scene_.visibility();
    Mask may_turn =
        active & scene_.is_reversible(hit.shape) & ~visibility.is_beyond_light_paths(hit.shape);
    const Mask may_pass = active & ~pass_unseen(path, site, active);
    const State state = state_at(path, site, may_turn);
    if (none(is_see_through(traits) ? active : may_turn)) return;

    shading.is_on_light_path = true;
    // Whatever a light path is joined to has sent a shadow ray.
    shading.has_transparent_shadows = true;
    if (traits.picks_at_random) shading.choice = path.draw(SampleDimension::material).y;
    if (traits.disperses && wavelengths_) shading.wavelength = wavelengths_->at_hit(path, active);
    lobes_.clear();
    material.add_lobes(SurfacePoint::seen_from(-path.ray.direction, site.surface, shading), lobes_);
    const LightHit light_hit{hit,
                             -path.ray.direction,
                             shading.choice,
                             shading.outer_ior,
                             shading.coincident_ior,
                             shading.wavelength};
    const Arrival arrival{path, site, state, &material, &light_hit};
    if (lobes_.has_non_delta_lobes() || traits.has_subsurface)
        store_photon(arrival, site.surface.normal, may_turn);
    const Mask may_go_on = may_turn & ~visibility.ends_light_paths(hit.shape);
    if (lobes_.has_non_delta_lobes()) {
        store_vertex(arrival, may_go_on);
        connect_to_lens(arrival, may_turn & is_shaded_for_camera(scene_, settings_, hit.shape));
    }
    bounce_off_surface(arrival, may_go_on, may_pass);
}

void LightTracer::shade_medium(const Path& path, const Hit& hit, Mask active) {
    if (any(scene_.visibility().is_beyond_light_paths(-1))) return;
    with_phase_function(path, hit, [&](const Interaction& site) {
        const State state = state_at(path, site, active);
        const Arrival arrival{
            .path = path,
            .site = site,
            .state = state,
            .scattering = mean(scattering_for_merges(medium_stacks_, path.medium_stack, active))};
        store_photon(arrival, {0, 0, 0}, active & (arrival.scattering > 0));
        connect_to_lens(arrival, active);
        const BsdfSample bounce = lobes_.sample(path.draw().bounce);
        Scattered scattered = scatter_towards(arrival, bounce.to_light);
        scattered.weight = bounce.weight * gain_of(arrival, int(LobeLabel::volume));
        continue_path(arrival, bounce.to_light, scattered,
                      active & ~scene_.visibility().ends_light_paths(-1));
    });
}

Float LightTracer::gain_of(const Arrival& arrival, Int label) const {
    if (scene_.visibility().is_plain()) return 1;
    return value_for(label, first_gains(scene_, arrival.state.subpath, arrival.site.hit.shape));
}

/// For lobes that are not delta. The weight is per steradian.
LightTracer::Scattered LightTracer::scatter_towards(const Arrival& arrival, const Vec3& to_viewer) {
    const bool is_in_medium = arrival.material == nullptr;
    const Vec3 to_light = -arrival.path.ray.direction;
    const auto gains = gains_at(scene_, is_in_medium ? lobes_ : viewer_lobes_,
                                arrival.state.subpath, arrival.site.hit.shape);
    const auto [weight, pdf] =
        is_in_medium
            ? std::bit_cast<LightScattering>(lobes_.evaluate(to_viewer))
            : scatter_to_viewer(shot_, *arrival.material, *arrival.hit, to_viewer, viewer_lobes_);
    return {
        weight,
        setup_->rates.at(
            {arrival.site.surface, to_viewer, to_light, pdf, is_in_medium, arrival.scattering}),
        suffixes_.after_lobes(arrival.state.subpath.suffix, is_in_medium ? lobes_ : viewer_lobes_,
                              to_light, arrival.path.draw_for_aovs().x)};
}

/// Lanes that may not turn can still pass straight through, as shadow rays do.
void LightTracer::bounce_off_surface(const Arrival& arrival, Mask may_turn, Mask active) {
    const Path& path = arrival.path;
    const Surface& surface = arrival.site.surface;
    const MaterialTraits& traits = arrival.material->traits();
    const Vec3 to_light = -path.ray.direction;
    const float defensive = lobes_.has_non_delta_lobes() ? defensive_share : 0;

    Vec3 u = path.draw().bounce, blind(0, 0, 1);
    const Mask is_blind = u.x < defensive;
    u.x = min(select(is_blind, u.x / defensive_share, (u.x - defensive) / (1 - defensive)),
              almost_one);
    const Vec3 lit_side = surface.normal * sign(dot(surface.normal, to_light));
    if (any(is_blind))
        blind = Frame::around(select((u.z < 0.5F) & traits.transmits, -lit_side, lit_side))
                    .to_world(square_to_cosine_hemisphere(u.xy()));
    const BsdfSample bounce = lobes_.sample(u, is_blind, blind);
    const Vec3& onwards = bounce.to_light;
    const Mask is_delta = ~is_blind & (bounce.pdf == 0);
    const Mask is_straight = is_delta & bounce.is(LobeLabel::transparent);

    if (any(active & is_straight)) {
        // The shadow rays of a light that no ray can hit pass any number of surfaces.
        const Mask is_free =
            (path.scatterings == 0) & (arrival.state.subpath.sums.path_tracing == 0);
        Path beyond = path;
        beyond.throughput *= bounce.weight / (1 - defensive);
        beyond.depth += where(~is_free, Int(cost_of_passing(traits, settings_)));
        continue_straight(beyond, arrival.site, traits.replaces_caustics,
                          active & is_straight & may_scatter(beyond, settings_) &
                              ~is_black(beyond.throughput) & is_finite(beyond.throughput));
    }
    active = may_turn & ~is_straight & ~(is_delta & bounce.is(LobeLabel::subsurface));
    active &= spare_depth_after(path, settings_) > 0;

    const Float cosine = dot(onwards, lit_side);
    Scattered scattered{Rgb(0), {0, 0, 0, 0}, arrival.state.subpath.suffix};
    if (any(active & ~is_delta)) {
        const Float blind_pdf = inv_pi * (traits.transmits ? 0.5F * abs(cosine) : max(cosine, 0));
        scattered = scatter_towards(arrival, onwards);
        scattered.weight *= 1 / mix(bounce.pdf, blind_pdf, defensive);
    }
    if (const Mask lanes = active & is_delta; any(lanes)) {
        const Mask strays =
            strays_through(surface, path.ray.direction, onwards) & !settings_.softens_terminator;
        const Float scale =
            where(~strays, abs(cosine) / (cosine_at(surface, to_light) * (1 - defensive)));
        scattered =
            select(lanes,
                   Scattered{lobes_.adjoint_weight(bounce, to_light, lanes) *
                                 (scale * gain_of(arrival, bounce.label)),
                             {0, 0, 0, 0},
                             suffixes_.after_delta(arrival.state.subpath.suffix, bounce.label)},
                   scattered);
    }
    if (unit_->keeps_records && unit_->delta_points.size() < unit_->count)
        unit_->delta_points.push(surface.position, active &
                                                       is_nearly_delta(scattered.densities.pdf) &
                                                       ~is_black(scattered.weight));
    if (traits.disperses && wavelengths_)
        wavelengths_->follow(path, surface, lobes_, bounce, active);
    continue_path(arrival, onwards, scattered, active);
}

/// Russian roulette keeps the flux even. After the first vertex it also ends most of the paths
/// whose light the path tracer will find more easily.
void LightTracer::continue_path(const Arrival& arrival, const Vec3& direction,
                                const Scattered& scattered, Mask active) {
    const Path& path = arrival.path;
    const Interaction& site = arrival.site;
    State state = arrival.state;
    const LightSums& sums = state.subpath.sums = state.subpath.sums.after(scattered.densities);
    state.subpath.suffix = scattered.suffix;

    Path next = path;
    next.throughput *= scattered.weight;
    next.depth += 1;
    next.scatterings += 1;
    next.skipped = 0;
    Float survival =
        min(1.5F * max_channel(next.throughput), best_survival(next, site.hit.shape < 0));
    next.throughput *= 1 / survival;
    if (any(path.scatterings == 0) && setup_->rates.connections == 0) {
        const Float to_lens =
            setup_->rates.at({site.surface, direction, direction, 0.25F, true}).lens;
        const Float promise =
            select(path.scatterings == 0,
                   clamp(4 * sums.emission * to_lens / sums.path_tracing, 0.1F, 1), 1);
        state.flux *= 1 / promise;
        next.split_factor *= promise;
        survival *= promise;
    }
    active &= may_scatter(next, settings_) & is_finite(next.throughput) &
              (path.draw().roulette < survival);
    if (none(active)) return;

    next.ray = {site.surface.offset_origin(direction), direction, infinity, path.ray.time};
    next.medium_stack =
        medium_stacks_.beyond(path.medium_stack, site, path.ray.direction, direction, active);
    states_.set(path.id, state, active);
    paths_.push(next, active);
}

}  // namespace scrim
