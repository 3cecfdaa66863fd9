#include "integrator/wavefront.h"

namespace scrim {
namespace {

constexpr int pool_size = 2048;

/// From this depth on even a path that loses no light is at risk, so that all paths end.
constexpr int endless_depth = 32;

/// Veach's power heuristic: the weight of the strategy with density `pdf` against its rival.
Float mis_weight(Float pdf, Float rival_pdf) {
    return select(rival_pdf > 0, 1 / (1 + square(rival_pdf / pdf)), 1);
}

}  // namespace

Wavefront::Wavefront(const Shot& shot)
    : scene_(shot.scene),
      sensor_(shot.sensor),
      transport_(shot.transport),
      max_depth_(transport_.max_depth == Transport::unlimited ? std::numeric_limits<int>::max()
                                                              : transport_.max_depth),
      paths_(pool_size),
      traced_(pool_size),
      shadow_rays_(pool_size),
      batches_(pool_size, miss_key() + 1) {}

const FilmTile& Wavefront::render(const Window& tile, SampleRange samples) {
    film_.reset(tile, *sensor_.film.filter);
    PathSource source(sensor_, tile, samples);
    for (start_paths(source); !paths_.empty(); start_paths(source)) {
        intersect();
        shade();
        test_shadows();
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
        const Path path = paths_.load(first);
        const auto bundle =
            first >= first_camera_path_ ? Tracer::Bundle::coherent : Tracer::Bundle::scattered;
        const Hit hit = scene_.tracer().intersect(path.ray, active, bundle);
        traced_.store(first, {path, hit});

        Int keys = miss_key();
        if (const Mask is_hit = hit.shape >= 0; any(is_hit)) {
            const Int shape = max(hit.shape, 0);
            const Mask matters = can_scatter(path.depth) | (scene_.light_of(shape) >= 0);
            keys =
                select(is_hit, select(matters, scene_.material_of(shape), Batches::left_out), keys);
        }
        batches_.set_keys(first, keys);
    }
    traced_count_ = paths_.size();
    rays_traced_ += traced_count_;
    paths_.clear();
}

void Wavefront::shade() {
    if (max_depth_ == 0) return;
    batches_.for_each(traced_count_, [&](int key, Int entries, Mask active) {
        const auto [path, hit] = traced_.gather(entries);
        if (key == miss_key()) return shade_miss(path, active);
        shade_hit(*scene_.materials()[key], path, hit, active);
    });
}

void Wavefront::test_shadows() {
    for (int first = 0; first < shadow_rays_.size(); first += lane_count) {
        const Mask active = first_lanes(shadow_rays_.size() - first);
        const ShadowRay shadow = shadow_rays_.load(first);
        film_.deposit(shadow.slot, shadow.light,
                      active & ~scene_.tracer().is_blocked(shadow.ray, active));
    }
    rays_traced_ += shadow_rays_.size();
    shadow_rays_.clear();
}

void Wavefront::shade_miss(const Path& path, Mask active) {
    const bool shows_environment = scene_.lights().has_environment() && !transport_.hides_emitters;
    const Mask is_empty = (path.scatterings == 0) & !shows_environment;
    film_.deposit_emptiness(path.slot, active & is_empty);
    if (scene_.lights().has_environment())
        collect(path, scene_.lights().environment_along(path.ray.direction), active & ~is_empty);
}

void Wavefront::shade_hit(const Material& material, const Path& path, const Hit& hit, Mask active) {
    const Surface surface = scene_.geometry().surface_at(hit);
    const Int light = scene_.light_of(hit.shape);
    if (const Mask is_glowing = active & (light >= 0); any(is_glowing)) {
        active &= ~pass_hidden_emitters(path, hit, surface, is_glowing);
        collect(path, scene_.lights().emission_at(path.ray, surface, light, hit.primitive),
                active & is_glowing);
    }
    active &= can_scatter(path.depth);
    if (none(active)) return;

    lobes_.clear();
    material.add_lobes(SurfacePoint::seen_from(-path.ray.direction, surface), lobes_);
    const Vec2 choices = path.draw(Draw::choices);
    if (lobes_.has_spread_lobes()) {
        const Vec2 u = path.draw(Draw::light);
        active &= sample_light(path, surface, {u.x, u.y, choices.x}, active);
    }
    const Vec2 u = path.draw(Draw::bounce);
    continue_path(path, surface, {u.x, u.y, choices.y}, active);
}

Mask Wavefront::pass_hidden_emitters(const Path& path, const Hit& hit, const Surface& surface,
                                     Mask is_glowing) {
    if (!transport_.hides_emitters) return false;
    Path beyond = path;
    beyond.ray.origin = surface.lifted_towards(path.ray.direction);
    beyond.ray.reach -= hit.distance;
    const Mask is_hidden = is_glowing & (path.depth == 0);
    paths_.push(beyond, is_hidden);
    return is_hidden;
}

void Wavefront::collect(const Path& path, const LightValue& light, Mask active) {
    const Float weight = select(path.bounce_pdf > 0, mis_weight(path.bounce_pdf, light.pdf), 1);
    film_.deposit(path.slot, path.throughput * light.radiance * weight, active);
}

/// Returns the lanes that are still valid.
Mask Wavefront::sample_light(const Path& path, const Surface& surface, const Vec3& u, Mask active) {
    const LightSample light = scene_.lights().sample(surface.position, u, active);
    active &= ~is_black(light.weight);
    if (none(active)) return true;
    const LobeValue scattered = lobes_.evaluate(light.to_light);
    const Rgb arriving =
        path.throughput * scattered.bsdf_cos * light.weight * mis_weight(light.pdf, scattered.pdf);

    // The far end's rounding grows with the distance, on top of the light's own clearance.
    const Vec3 origin = surface.lifted_towards(light.to_light);
    const Float distance = length(light.target - origin);
    const Ray ray{origin, (light.target - origin) / distance, distance * (1 - 16 * rounding_error)};
    const Mask is_invalid = active & ~is_finite(arriving);
    film_.count_invalid(is_invalid);
    shadow_rays_.push({ray, arriving, path.slot}, active & ~is_invalid & ~is_black(arriving));
    return ~is_invalid;
}

void Wavefront::continue_path(const Path& path, const Surface& surface, const Vec3& u,
                              Mask active) {
    const Bounce bounce = lobes_.sample(u);
    Path next = path;
    next.ray = {surface.lifted_towards(bounce.to_light), bounce.to_light, infinity};
    next.throughput *= bounce.weight;
    next.bounce_pdf = bounce.pdf;
    next.eta *= bounce.eta;
    next.depth += 1;
    next.scatterings += where(bounce.label != int(LobeLabel::transparent), Int(1));

    const Mask is_valid =
        is_finite(next.throughput) & is_finite(squared_length(next.ray.direction));
    film_.count_invalid(active & ~is_valid);
    active &= is_valid & ~is_black(next.throughput);
    active &= survives_roulette(next);
    paths_.push(next, active);
}

Mask Wavefront::survives_roulette(Path& path) const {
    const Mask is_at_risk = (path.depth >= transport_.roulette_depth) & (path.scatterings > 0);
    if (none(is_at_risk)) return true;

    // What refraction did to the throughput is undone on the way out, so it must not count. The
    // root, and sparing paths above a quarter, gave the least error per ray in the benchmark.
    const Float strength = max_channel(path.throughput) * square(path.eta);
    const Float best_chance = select(path.depth < endless_depth, 1.F, 0.98F);
    const Float chance = select(is_at_risk, min(2 * sqrt(strength), best_chance), 1);
    path.throughput *= 1 / chance;
    return path.draw(Draw::roulette).x < chance;
}

}  // namespace scrim
