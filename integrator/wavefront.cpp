#include "integrator/wavefront.h"

#include "bsdf/lobes/diffuse.h"
#include "bsdf/lobes/phase.h"
#include "integrator/path_rules.h"

namespace scrim {
namespace {

constexpr int pool_size = 2048;

/// Fewer walks than this wait for others to join them, unless there is nothing else to do.
constexpr int fewest_walks = 8 * lane_count;

}  // namespace

Wavefront::Wavefront(const Shot& shot, const Sensor& sensor, const LayerPlan& plan,
                     const PrelitSetting* prelit, const Knowledge* knowledge)
    : scene_(shot.scene),
      sensor_(sensor),
      transport_(shot.transport),
      paths_(pool_size),

      places_(scene_.media()),
      shadows_(scene_, places_, transport_.is_volumetric, pool_size),
      batches_(medium_key() + 1),
      recorder_(sensor_, plan) {
    if (plan.looks_at_surfaces()) surface_pass_.emplace(shot, plan);
    if (scene_.traits().has_subsurface) walks_.emplace(scene_, pool_size);
    if (scene_.traits().takes_short_cuts) short_cuts_.emplace();
    if (knowledge != nullptr) guide_.emplace(*knowledge, sensor.film.crop);
    if (prelit != nullptr)
        prelit_.emplace(scene_, *prelit, static_cast<PathLoop&>(*this), recorder_,
                        *recorder_.ledger());
}

const FilmTile& Wavefront::render(const Unit& unit) {
    PathSource source(sensor_, scene_.camera_medium(), unit);
    recorder_.reset(unit);
    if (short_cuts_) short_cuts_->reset(unit.path_count());
    if (prelit_) prelit_->reset(unit.tile(), unit.pass().samples);
    if (guide_ && !guide_->is_worth_asking()) guide_.reset();
    if (guide_) guide_->reset(unit);
    while (start_paths(source)) {
        intersect();
        shade();
        if (walks_) walk_under_surfaces();
        rays_traced_ += shadows_.trace(recorder_, guide_ ? &*guide_ : nullptr);
    }
    if (surface_pass_) rays_traced_ += surface_pass_->run(unit, recorder_.film());
    if (prelit_) rays_traced_ += prelit_->take_ray_count();
    return recorder_.film();
}

std::vector<Gauge> Wavefront::survey(const Window& tile) {
    render({tile, {{0, 1}}});
    return prelit_ ? prelit_->read_gauges() : std::vector<Gauge>();
}

/// Returns whether any path is alive.
bool Wavefront::start_paths(PathSource& source) {
    const int walking = walks_ ? walks_->size() : 0;
    if (prelit_) paths_.take_all(prelit_->parted());
    first_camera_path_ = paths_.size();
    while (!source.empty() && paths_.size() + walking + lane_count <= pool_size) {
        const PathSource::Batch batch = source.take();
        recorder_.start(batch);
        paths_.push(batch.path, batch.active);
    }
    return paths_.size() + walking > 0;
}

void Wavefront::intersect() {
    traced_.make_room(paths_.size());
    batches_.make_room(paths_.size());
    for (int first = 0; first < paths_.size(); first += lane_count) {
        const Mask active = first_lanes(paths_.size() - first);
        const auto bundle =
            first >= first_camera_path_ ? Tracer::Bundle::coherent : Tracer::Bundle::scattered;
        TracedPath traced{.path = paths_.load(first)};
        auto& [path, hit] = traced;
        const Int worlds = prelit_ ? prelit_->worlds_to_trace(path, active) : relit_world;
        Mask is_in_medium = false;
        if (places_.has_media()) {
            is_in_medium = trace_through_media(path, hit, active, bundle, worlds);
        } else {
            hit = scene_.tracer().intersect(path.ray, active, bundle, worlds);
        }
        traced_.store(first, traced);
        Int keys = select(is_in_medium, medium_key(), keys_for(path, hit));
        if (prelit_)
            keys = select(prelit_->part_ways(paths_.load(first), worlds, hit, active), keys,
                          Batches::left_out);
        batches_.set_keys(first, keys);
    }
    traced_count_ = paths_.size();
    rays_traced_ += traced_count_;
    paths_.clear();
}

/// Returns the lanes that scatter before any surface. Drawing their distance first keeps the rays
/// in a dense medium short, and so cheap.
Mask Wavefront::trace_through_media(Path& path, Hit& hit, Mask active, Tracer::Bundle bundle,
                                    Int worlds) const {
    const FreeFlight flight(places_.medium_at(path.place), path.throughput);
    const Float distance = flight.sample(path.draw(Draw::flight));
    hit = scene_.tracer().intersect(
        {path.ray.origin, path.ray.direction, min(distance, path.ray.reach)}, active, bundle,
        worlds);
    const Mask scatters = (hit.shape < 0) & (distance < path.ray.reach);
    path.throughput *= flight.weight(hit.distance, scatters);
    return scatters;
}

Int Wavefront::keys_for(const Path& path, const Hit& hit) const {
    const Mask is_hit = hit.shape >= 0;
    if (none(is_hit)) return miss_key();
    const Int shape = max(hit.shape, 0);
    const Mask matters =
        may_scatter(path, transport_) |
        (shadows_.looks_through_surfaces() || transport_.max_depth == 0 || scene_.is_prelit()) |
        (scene_.light_of(shape) >= 0);
    return select(is_hit, select(matters, scene_.material_of(shape), Batches::left_out),
                  miss_key());
}

void Wavefront::shade() {
    batches_.for_each(traced_count_, [&](int key, Int entries, Mask active) {
        const auto [path, hit] = traced_.gather(entries);
        if (transport_.max_depth == 0)
            return recorder_.film().deposit_emptiness(path.id, 1, active);
        if (key == miss_key()) return shade_miss(path, active);
        if (key == medium_key()) return shade_medium(path, hit, active);
        shade_hit(*scene_.materials()[key], path, hit, active);
    });
}

void Wavefront::walk_under_surfaces() {
    rays_traced_ += walks_->advance(traced_count_ > 0 ? fewest_walks : 0);
    const LaneQueue<TracedPath>& exits = walks_->exits();
    for (int first = 0; first < exits.size(); first += lane_count) {
        const Mask active = first_lanes(exits.size() - first);
        const TracedPath all = repeat_first(active, exits.load(first));
        for_each_distinct(scene_.material_of(all.hit.shape), active, [&](int material, Mask lanes) {
            const auto [path, hit] = repeat_first(lanes, all);
            shade_exit(*scene_.materials()[material], path, hit, lanes);
        });
    }
}

void Wavefront::shade_exit(const Material& material, const Path& path, const Hit& hit,
                           Mask active) {
    const Surface surface = scene_.geometry().surface_at(hit);
    const Float side = -sign(dot(surface.shading_normal, surface.normal) *
                             dot(path.ray.direction, surface.normal));
    const Arrival arrival{.is_surfacing = true};
    const SurfacePoint at =
        SurfacePoint::seen_from(surface.shading_normal * side, surface, arrival);
    lobes_.clear();
    material.add_lobes(at, lobes_);
    // Light also comes up where a layer covers the one that let it in.
    lobes_.add_where(~lobes_.keep_only(LobeLabel::subsurface), [&] {
        lobes_.add(at.facing_viewer(), DiffuseLobe{{0, 0, 1}, Rgb(1)}, {LobeLabel::subsurface, 1});
    });
    scatter_by(lobes_, path, {surface, hit}, active);
}

void Wavefront::shade_miss(const Path& path, Mask active) {
    if (prelit_) active = prelit_->meet_nothing(path, active);
    const bool shows_environment = scene_.lights().has_environment() && !transport_.hides_emitters;
    const Mask is_empty = (path.scatterings == 0) & !shows_environment;
    recorder_.film().deposit_emptiness(path.id, mean(path.throughput), active & is_empty);
    if (scene_.lights().has_environment())
        collect(path, scene_.lights().environment_index(),
                scene_.lights().environment()->seen_along(path.ray.direction), active & ~is_empty);
}

void Wavefront::shade_medium(const Path& path, const Hit& hit, Mask active) {
    const Vec3& forwards = path.ray.direction;
    const Surface point{
        .position = path.ray.origin + forwards * hit.distance, .normal = forwards, .clearance = 0};
    lobes_.clear();
    lobes_.add({point, Frame::around(forwards), {0, 0, -1}},
               PhaseLobe{places_.medium_at(path.place).anisotropy}, {LobeLabel::volume, 1});
    scatter_by(lobes_, path, {point, hit}, active);
}

void Wavefront::shade_hit(const Material& material, const Path& path, const Hit& hit, Mask active) {
    const MaterialTraits& traits = material.traits();
    const Surface surface = scene_.geometry().surface_at(hit);
    const Site site{surface, hit};
    if (prelit_) active = prelit_->meet(material, path, site, active);
    Arrival arrival{.radiance_ior = traits.radiance_ior};
    if (traits.solid) {
        const Places::Wall wall = places_.wall(path.place, site, path.ray.direction, active);
        pass_unnoticed(path, site, true, wall.is_buried);
        active &= ~wall.is_buried;
        arrival.outer_ior = wall.outer_ior;
    }
    active &= shade_emitters(material, path, site, active);
    active &=
        may_scatter(path, transport_) | lets_shadows_through(traits, transport_.is_volumetric);
    if (none(active)) return;

    if (traits.picks_at_random) arrival.choice = path.draw(Draw::material).y;
    if (traits.takes_short_cuts) short_cuts_->recall(path, arrival);
    lobes_.clear();
    material.add_lobes(SurfacePoint::seen_from(-path.ray.direction, surface, arrival), lobes_);
    scatter({path, site, lobes_, traits}, active);
}

/// Returns the lanes that stay at this hit, and do not pass a hidden lamp.
Mask Wavefront::shade_emitters(const Material& material, const Path& path, const Site& site,
                               Mask active) {
    const Int light = scene_.light_of(site.hit.shape);
    active &= light >= 0;
    if (none(active)) return true;
    const bool is_lamp = !material.traits().glows();
    const Mask is_hidden = active & (path.depth == 0) & (transport_.hides_emitters && is_lamp);
    pass_unnoticed(path, site, false, is_hidden);

    const Ray whole{path.ray.origin - path.ray.direction * path.skipped, path.ray.direction,
                    infinity};
    collect(path, max(light, 0),
            scene_.lights().emission_at(whole, site.surface, light, site.hit.primitive),
            active & ~is_hidden);
    return ~is_hidden;
}

void Wavefront::collect(const Path& path, Int index, const LightValue& light, Mask active) {
    Rgb arriving = path.throughput * light.radiance;
    if (any(active & (path.bounce_pdf > 0))) {
        const Vec3 from = path.ray.origin - path.ray.direction * path.skipped;
        const Float chance =
            scene_.lights().size() == 1
                ? 1
                : scene_.lights().probability(index, from, light_shares(from, path.cell));
        arriving *= select(path.bounce_pdf > 0, mis_weight(path.bounce_pdf, light.pdf * chance), 1);
    }
    if (short_cuts_) arriving = short_cuts_->emitted(path, arriving);
    arriving = clamped(arriving, path.scatterings, transport_);
    recorder_.deposit(path, index, arriving, active);
    if (guide_) guide_->credit(path, arriving, active);
}

LightSet::Shares Wavefront::light_shares(const Vec3& from, Int cell) const {
    LightSet::Shares shares = scene_.lights().tree().shares_at(from);
    if (guide_ && scene_.lights().size() > 1) guide_->improve(shares, cell);
    return shares;
}

/// Lights the lobes, and follows one of them.
void Wavefront::scatter(const Vertex& vertex, Mask active) {
    const auto& [path, site, lobes, traits] = vertex;
    Plan plan = guide_ && all(site.hit.shape >= 0) ? guide_->plan(path, site, lobes) : Plan{};
    plan.bounces = select(may_scatter(path, transport_), plan.bounces, -1);
    const Vec2 choices = path.draw(Draw::choices);
    const Vec2 roulette = path.draw(Draw::roulette);
    if (lobes.has_spread_lobes()) {
        const Vec2 u = path.draw(Draw::light);
        active &= sample_light(vertex, plan, {u.x, u.y, choices.x}, roulette.y,
                               active & may_scatter(path, transport_));
    }
    if (guide_) split_path(vertex, plan, active);
    const Vec2 u = path.draw(Draw::bounce);
    continue_path(vertex, plan, {u.x, u.y, choices.y}, roulette.x, active);
}

/// Sends the bounces that the plan wants beyond the first.
void Wavefront::split_path(const Vertex& vertex, const Plan& plan, Mask active) {
    for (int branch = 1; any(active &= plan.bounces > branch); ++branch) {
        Path copy = vertex.path;
        copy.id = fork(copy.id, active);
        copy.random = copy.random.reseeded(branch);
        const Vec2 u = copy.draw(Draw::bounce);
        continue_path({copy, vertex.site, vertex.lobes, vertex.traits}, plan,
                      {u.x, u.y, copy.draw(Draw::choices).y}, 0, active);
    }
}

void Wavefront::scatter_by(const LobeStack& lobes, const Path& path, const Site& site,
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
        scene_.lights().sample(from, light_shares(from, plan.cell), u, active);
    active &= ~is_black(light.weight);
    if (none(active)) return true;
    const LobeValue scattered = lobes.evaluate(light.to_light);
    const Float weight = mis_weight(
        light.pdf, guide_ ? guide_->pdf(plan, light.to_light, scattered.pdf) : scattered.pdf);
    Rgb arriving = path.throughput * scattered.bsdf_cos * light.weight * weight;
    if (short_cuts_) arriving = short_cuts_->sampled(path, lobes, light.to_light, arriving);

    const Mask is_invalid = active & ~is_finite(arriving);
    recorder_.film().count_invalid(is_invalid);
    active &= ~is_invalid & ~is_black(arriving);
    arriving = clamped(arriving, path.scatterings + 1, transport_);
    const Float chance =
        select(plan.shadow_rate > 0, clamp(abs(mean(arriving)) * plan.shadow_rate, 0.02F, 1), 1);
    active &= u_roulette < chance;
    if (none(active)) return ~is_invalid;
    ShadowRay shadow{
        .ray = shadow_ray_between(site.surface.lifted_towards(light.to_light), light.target),
        .light = arriving / chance,
        .mis_weight = weight,
        .passes_glass = int(!traits.replaces_caustics),
        .place = places_.beyond(path.place, site, path.ray.direction, light.to_light, active),
        .worlds = relit_world,
        .id = path.id};
    active = recorder_.book(shadow, path, lobes, light.index, active);
    if (guide_) shadow.entry = guide_->note(plan, path, light, shadow.light, chance, active);
    shadows_.add(shadow, active);
    return ~is_invalid;
}

void Wavefront::continue_path(const Vertex& vertex, const Plan& plan, const Vec3& u,
                              Float u_roulette, Mask active) {
    const auto& [path, site, lobes, traits] = vertex;
    if (!lets_shadows_through(traits, transport_.is_volumetric) &&
        none(active & may_scatter(path, transport_)))
        return;
    Logbook::Bounces notes;
    const Bounce bounce = guide_ ? guide_->sample(plan, lobes, u, notes) : lobes.sample(u);
    const Float copies = max(plan.bounces, 1);
    Path next = path;
    next.throughput *= bounce.weight / copies;
    if (short_cuts_)
        next.throughput *=
            short_cuts_->follow(path, lobes, bounce, traits.replaces_caustics, active);
    const Mask is_valid = is_finite(next.throughput) & is_finite(squared_length(bounce.to_light));
    recorder_.film().count_invalid(active & ~is_valid);
    active &= is_valid & ~is_black(next.throughput);

    const Mask is_straight = bounce.is(LobeLabel::transparent);
    if (lets_shadows_through(traits, transport_.is_volumetric)) {
        pass_unnoticed(next, site, false, active & is_straight);
        active &= ~is_straight;
    }
    active &= may_scatter(path, transport_);
    if (const Mask sinks = active & bounce.is(LobeLabel::subsurface);
        traits.has_subsurface && any(sinks)) {
        walks_->start(next, site, lobes.subsurface_of(bounce, sinks), sinks);
        active &= ~sinks;
    }

    next.ray = {site.surface.lifted_towards(bounce.to_light), bounce.to_light, infinity};
    next.bounce_pdf = bounce.pdf;
    next.skipped = 0;
    next.place = places_.beyond(path.place, site, path.ray.direction, bounce.to_light, active);
    next.eta *= bounce.eta;
    next.depth += 1;
    next.scatterings += where(~is_straight, Int(1));
    const Float chance = survival(next, plan.bounces, site.hit.shape < 0, transport_);
    active &= u_roulette < chance;
    next.throughput *= 1 / chance;
    next.cell = plan.cell;
    next.crowd *= chance * copies;
    if (guide_) next.cause = guide_->note(plan, path, notes, chance * copies, active);
    recorder_.follow(path, lobes, bounce, active & ~is_straight);
    paths_.push(next, active);
}

/// Goes straight on as if the surface were not there. Shadow rays pass it too, so they still
/// compete for the light behind it.
void Wavefront::pass_unnoticed(Path path, const Site& site, bool enters, Mask active) {
    if (none(active)) return;
    const Vec3& forwards = path.ray.direction;
    path.ray.origin = site.surface.lifted_towards(forwards);
    path.ray.reach -= site.hit.distance;
    path.skipped += site.hit.distance;
    path.place = places_.behind(path.place, site, forwards, enters, active);
    // A new seed, or the numbers beyond would repeat those that led here.
    path.random = path.random.reseeded();
    paths_.push(path, active);
}

Int Wavefront::fork(Int id, Mask active) {
    const Int new_id = recorder_.fork(id, active);
    if (guide_) guide_->fork(id, active);
    if (short_cuts_) short_cuts_->fork(id, new_id, active);
    return new_id;
}

Rgb Wavefront::carried_back(const Path& path, const Rgb& radiance) const {
    const Rgb light = path.throughput * radiance;
    return clamped(short_cuts_ ? short_cuts_->scattered(path, light) : light, path.scatterings + 1,
                   transport_);
}

}  // namespace scrim
