#include "integrator/wavefront.h"

#include "bsdf/lobes/phase.h"
#include "integrator/path_rules.h"

namespace scrim {
namespace {

constexpr int pool_size = 2048;

}  // namespace

Wavefront::Wavefront(const Shot& shot)
    : scene_(shot.scene),
      sensor_(shot.sensor),
      transport_(shot.transport),
      has_media_(transport_.is_volumetric && !scene_.media().empty()),
      paths_(pool_size),
      traced_(pool_size),
      shadows_(scene_, transport_.is_volumetric, pool_size),
      batches_(pool_size, medium_key() + 1) {}

const FilmTile& Wavefront::render(const Window& tile, SampleRange samples) {
    film_.reset(tile, *sensor_.film.filter);
    PathSource source(sensor_, scene_.camera_medium(), tile, samples);
    for (start_paths(source); !paths_.empty(); start_paths(source)) {
        intersect();
        shade();
        rays_traced_ += shadows_.trace(film_);
    }
    return film_;
}

void Wavefront::start_paths(PathSource& source) {
    first_camera_path_ = paths_.size();
    while (!source.empty() && paths_.size() + lane_count <= pool_size) {
        const auto [path, active] = source.take(film_);
        paths_.push(path, active);
    }
}

void Wavefront::intersect() {
    for (int first = 0; first < paths_.size(); first += lane_count) {
        const Mask active = first_lanes(paths_.size() - first);
        const auto bundle =
            first >= first_camera_path_ ? Tracer::Bundle::coherent : Tracer::Bundle::scattered;
        TracedPath traced{.path = paths_.load(first)};
        auto& [path, hit] = traced;
        Mask is_in_medium = false;
        if (has_media_) {
            is_in_medium = trace_through_media(path, hit, active, bundle);
        } else {
            hit = scene_.tracer().intersect(path.ray, active, bundle);
        }
        traced_.store(first, traced);
        batches_.set_keys(first, select(is_in_medium, medium_key(), keys_for(path, hit)));
    }
    traced_count_ = paths_.size();
    rays_traced_ += traced_count_;
    paths_.clear();
}

/// Returns the lanes that scatter before any surface. Drawing their distance first keeps the rays
/// in a dense medium short, and so cheap.
Mask Wavefront::trace_through_media(Path& path, Hit& hit, Mask active,
                                    Tracer::Bundle bundle) const {
    const FreeFlight flight(scene_.media()[path.medium], path.throughput);
    const Float distance = flight.sample(path.draw(Draw::flight));
    hit = scene_.tracer().intersect(
        {path.ray.origin, path.ray.direction, min(distance, path.ray.reach)}, active, bundle);
    const Mask scatters = (hit.shape < 0) & (distance < path.ray.reach);
    path.throughput *= flight.weight(hit.distance, scatters);
    return scatters;
}

Int Wavefront::keys_for(const Path& path, const Hit& hit) const {
    const Mask is_hit = hit.shape >= 0;
    if (none(is_hit)) return miss_key();
    const Int shape = max(hit.shape, 0);
    const Mask matters = may_scatter(path, transport_) |
                         (transport_.is_volumetric || transport_.max_depth == 0) |
                         (scene_.light_of(shape) >= 0);
    return select(is_hit, select(matters, scene_.material_of(shape), Batches::left_out),
                  miss_key());
}

void Wavefront::shade() {
    batches_.for_each(traced_count_, [&](int key, Int entries, Mask active) {
        const auto [path, hit] = traced_.gather(entries);
        if (transport_.max_depth == 0) return film_.deposit_emptiness(path.slot, 1, active);
        if (key == miss_key()) return shade_miss(path, active);
        if (key == medium_key()) return shade_medium(path, hit, active);
        shade_hit(*scene_.materials()[key], path, hit, active);
    });
}

void Wavefront::shade_miss(const Path& path, Mask active) {
    const bool shows_environment = scene_.lights().has_environment() && !transport_.hides_emitters;
    const Mask is_empty = (path.scatterings == 0) & !shows_environment;
    film_.deposit_emptiness(path.slot, mean(path.throughput), active & is_empty);
    if (scene_.lights().has_environment())
        collect(path, scene_.lights().environment_along(path.ray.direction), active & ~is_empty);
}

void Wavefront::shade_medium(const Path& path, const Hit& hit, Mask active) {
    const Vec3& forwards = path.ray.direction;
    const Surface point{
        .position = path.ray.origin + forwards * hit.distance, .normal = forwards, .clearance = 0};
    lobes_.clear();
    lobes_.add({point, Frame::around(forwards), {0, 0, -1}},
               PhaseLobe{scene_.media()[path.medium].anisotropy}, {LobeLabel::volume, 1});
    scatter(path, {point, hit}, active);
}

void Wavefront::shade_hit(const Material& material, const Path& path, const Hit& hit, Mask active) {
    const Surface surface = scene_.geometry().surface_at(hit);
    const Int light = scene_.light_of(hit.shape);
    if (const Mask is_glowing = active & (light >= 0); any(is_glowing)) {
        active &= ~pass_hidden_emitters(path, {surface, hit}, is_glowing);
        const Ray whole{path.ray.origin - path.ray.direction * path.skipped, path.ray.direction,
                        infinity};
        collect(path, scene_.lights().emission_at(whole, surface, light, hit.primitive),
                active & is_glowing);
    }
    active &=
        may_scatter(path, transport_) | (transport_.is_volumetric && material.is_see_through());
    if (none(active)) return;

    lobes_.clear();
    material.add_lobes(SurfacePoint::seen_from(-path.ray.direction, surface), lobes_);
    scatter(path, {surface, hit}, active);
}

Mask Wavefront::pass_hidden_emitters(const Path& path, const Site& site, Mask is_glowing) {
    if (!transport_.hides_emitters) return false;
    Path beyond = path;
    beyond.ray.origin = site.surface.lifted_towards(path.ray.direction);
    beyond.ray.reach -= site.hit.distance;
    // A new seed, or the flight beyond would repeat the one that led here.
    beyond.random = path.random.reseeded();
    const Mask is_hidden = is_glowing & (path.depth == 0);
    paths_.push(beyond, is_hidden);
    return is_hidden;
}

void Wavefront::collect(const Path& path, const LightValue& light, Mask active) {
    const Float weight = select(path.bounce_pdf > 0, mis_weight(path.bounce_pdf, light.pdf), 1);
    film_.deposit(path.slot,
                  clamped(path.throughput * light.radiance * weight, path.scatterings, transport_),
                  active);
}

/// Lights the lobes that are on the stack, and follows one of them.
void Wavefront::scatter(const Path& path, const Site& site, Mask active) {
    const Vec2 choices = path.draw(Draw::choices);
    if (lobes_.has_spread_lobes()) {
        const Vec2 u = path.draw(Draw::light);
        active &=
            sample_light(path, site, {u.x, u.y, choices.x}, active & may_scatter(path, transport_));
    }
    const Vec2 u = path.draw(Draw::bounce);
    continue_path(path, site, {u.x, u.y, choices.y}, active);
}

/// Returns the lanes that are still valid.
Mask Wavefront::sample_light(const Path& path, const Site& site, const Vec3& u, Mask active) {
    const LightSample light = scene_.lights().sample(site.surface.position, u, active);
    active &= ~is_black(light.weight);
    if (none(active)) return true;
    const LobeValue scattered = lobes_.evaluate(light.to_light);
    const Rgb arriving =
        path.throughput * scattered.bsdf_cos * light.weight * mis_weight(light.pdf, scattered.pdf);

    const Mask is_invalid = active & ~is_finite(arriving);
    film_.count_invalid(is_invalid);
    shadows_.add(
        {.ray = shadow_ray_between(site.surface.lifted_towards(light.to_light), light.target),
         .light = clamped(arriving, path.scatterings + 1, transport_),
         .medium = medium_towards(light.to_light, path, site),
         .slot = path.slot},
        active & ~is_invalid);
    return ~is_invalid;
}

void Wavefront::continue_path(const Path& path, const Site& site, const Vec3& u, Mask active) {
    const Bounce bounce = lobes_.sample(u);
    const Mask is_straight = bounce.label == int(LobeLabel::transparent);
    // Where shadow rays pass through a surface too, they still compete for the light behind it.
    const Mask is_unnoticed = is_straight & transport_.is_volumetric;

    Path next = path;
    next.ray = {site.surface.lifted_towards(bounce.to_light), bounce.to_light, infinity};
    next.throughput *= bounce.weight;
    next.bounce_pdf = select(is_unnoticed, path.bounce_pdf, bounce.pdf);
    next.skipped = where(is_unnoticed, path.skipped + site.hit.distance);
    next.medium = medium_towards(bounce.to_light, path, site);
    next.eta *= bounce.eta;
    next.depth += 1;
    next.scatterings += where(~is_straight, Int(1));

    const Mask is_valid =
        is_finite(next.throughput) & is_finite(squared_length(next.ray.direction));
    film_.count_invalid(active & ~is_valid);
    active &=
        is_valid & ~is_black(next.throughput) & (is_unnoticed | may_scatter(path, transport_));
    active &= survives_roulette(next, site.hit.shape < 0, transport_);
    paths_.push(next, active);
}

Int Wavefront::medium_towards(const Vec3& direction, const Path& path, const Site& site) const {
    if (!has_media_ || all(site.hit.shape < 0)) return path.medium;
    return scene_.media().entered(path.medium, site.hit.shape,
                                  dot(direction, site.surface.normal) > 0);
}

}  // namespace scrim
