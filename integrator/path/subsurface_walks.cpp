#include "integrator/path/subsurface_walks.h"

#include <utility>

#include "core/sampling/warp.h"
#include "scene/geometry/hit_context.h"

namespace scrim {
namespace {

/// Walks through white matter have no mean length, so they need an end.
constexpr int most_steps = 256;

enum class Purpose { flight, direction, roulette, count };

Vec2 draw(const Path& path, Int step, Purpose purpose) {
    return path.random.draw_2d(step * int(Purpose::count) + int(purpose));
}

/// The walk has used up its own seed's dimensions.
Sobol random_at_exit(const Path& path) { return path.random.reseeded(); }

/// The fraction of the light at this depth of a half-space that gets out, by diffusion theory.
Rgb escaping_from(Float depth, const Coefficients& medium) {
    return per_channel(
        [&](Float extinction, Float scattering) {
            const Float absorbed = where(extinction > 0, 1 - scattering / extinction);
            return exp(-min(safe_sqrt(3 * absorbed) * (depth * extinction + 0.71F), 200));
        },
        medium.extinction, medium.scattering);
}

}  // namespace

SubsurfaceWalks::SubsurfaceWalks(const Scene& scene, const Sensor& sensor,
                                 MediumStacks& medium_stacks, int capacity)
    : scene_(scene),
      sensor_(sensor),
      medium_stacks_(medium_stacks),
      walking_(capacity),
      arrived_(2 * lane_count),
      exits_(capacity) {
    for (const MaterialPtr& material : scene.materials()) {
        const MaterialTraits& traits = material->traits();
        has_bssrdf_.push_back(int(traits.has_subsurface));
        is_opaque_.push_back(int(!traits.has_subsurface && !traits.transmits));
        radiance_iors_.push_back({traits.radiance_ior, traits.outer_ior});
    }
}

void SubsurfaceWalks::start(const Path& path, const Interaction& site, const Bssrdf& bssrdf,
                            Mask active) {
    const Surface& surface = site.surface;
    Walk walk{.path = path,
              .entry = site.hit,
              .entry_point = surface.position,
              .inwards = surface.normal * sign(dot(surface.normal, path.ray.direction)),
              .steps = 2,
              .turns = 0,
              .overlaps = 0,
              .came_from_behind = where(surface.is_left_along(path.ray.direction), Int(1)),
              .entry_stack = path.medium_stack,
              .entry_eta = path.eta};
    for (const auto& [other, touching, is_there] : site.coincident) {
        walk.overlaps += max(overlaps_gained(walk, other, touching, is_there), 0);
        cross_other(walk, {touching, other}, active & is_there);
    }
    walk.path.random = path.random.reseeded();
    const Frame frame = Frame::around(walk.inwards);
    const Vec3 down = square_to_cosine_hemisphere(draw(walk.path, 0, Purpose::direction));
    walk.path.ray = {surface.offset_origin(walk.inwards), frame.to_world(down), infinity,
                     path.ray.time};

    // The channel and the first distance do most to the weight, which multiplies the light at the
    // exit. So they take the numbers that the exit's are stratified against.
    const Vec2 foremost = random_at_exit(walk.path).draw_2d(0);
    const Vec2 pick = draw(walk.path, 0, Purpose::roulette);
    const Mask is_random = bssrdf.model == int(Bssrdf::Model::random_walk);
    walk.medium = where(is_random, bssrdf.sample_medium(pick.x));
    if (!all(is_random)) {
        const Bssrdf::RadiusSample sampled =
            bssrdf.sample_radius(path.throughput, {pick.x, foremost.x}, {foremost.y, pick.y});
        const Vec3 aside = spherical_direction(1, 0, draw(walk.path, 1, Purpose::direction).x);
        walk.target = surface.position + frame.to_world(aside) * sampled.radius;
        walk.path.ray.t_max = select(is_random, infinity, sampled.radius);
        walk.path.throughput *= select(is_random, Rgb(1), sampled.weight);
    }
    walk.weakest = 0.25F * max_channel(walk.path.throughput);
    active &= ~is_black(walk.path.throughput);
    if (any(active & is_random)) start_guide(walk, bssrdf.albedo, foremost, active & is_random);
    walking_.push(walk, active);
}

/// The first ray goes on beyond the first flight, to tell whether the body is thin here.
void SubsurfaceWalks::start_guide(Walk& walk, const Rgb& albedo, const Vec2& u, Mask active) {
    const Ray& ray = walk.path.ray;
    const Float reach = GuidedWalk::reach_in(walk.medium);
    const Hit hit =
        scene_.accelerator().intersect({ray.origin, ray.direction, reach, ray.time}, active,
                                       Accelerator::Bundle::scattered, ray_mask_of(walk));
    rays_ += count(active);
    walk.clear = where(active, hit.distance);

    GuidedWalk::Side far_side{walk.inwards, infinity};
    if (const Mask is_thin = active & (hit.shape >= 0); any(is_thin)) {
        const Vec3 normal = scene_.geometry().surface_at(repeat_first(is_thin, hit)).normal;
        const Float cosine = dot(normal, ray.direction);
        far_side = select(is_thin, {normal * sign(cosine), hit.distance * abs(cosine)}, far_side);
    }
    // Even a black channel passes through what is thin enough.
    const Rgb importance = walk.path.throughput * (albedo + Rgb(0.01F));
    walk.guide = {walk.medium, importance, -walk.inwards, far_side, ray.direction, u.x};
    walk.u_flight = u.y;
}

// The latest walks go first, so that they and their part of the BVH stay in the cache.
int SubsurfaceWalks::advance(int left) {
    exits_.clear();
    while (size() > left) {
        if (arrived_.size() >= std::min(walking_.size(), lane_count) && !arrived_.empty()) {
            auto [arrival, active] = arrived_.pop();
            arrive(arrival.walk, repeat_first(active, arrival.hit), active);
        } else {
            auto [walk, active] = walking_.pop();
            step(walk, active);
        }
    }
    return std::exchange(rays_, 0);
}

void SubsurfaceWalks::step(Walk& walk, Mask active) {
    Ray& ray = walk.path.ray;
    const Float flight = walk.guide.sample_flight(ray.direction, walk.u_flight);
    const Vec2 u = draw(walk.path, walk.steps, Purpose::flight);
    walk.u_flight = u.x;
    const Float farthest = min(flight, ray.t_max);
    const Mask may_hit = active & (farthest >= walk.clear);
    const Hit hit = scene_.intersect({ray.origin, ray.direction, farthest, ray.time}, may_hit,
                                     Accelerator::Bundle::scattered, ray_mask_of(walk));
    rays_ += count(may_hit);
    const Mask is_hit = may_hit & (hit.shape >= 0);
    const Mask scatters = ~is_hit & (flight < ray.t_max);
    const Mask turns = ~is_hit & ~scatters;
    active &= walk.guide.fly(ray.direction, hit.distance, scatters, u.y);
    ray.origin += ray.direction * hit.distance;
    ray.t_max -= hit.distance;
    walk.clear = 0;
    if (any(is_hit)) arrived_.push({walk, hit}, is_hit);
    active &= ~is_hit;

    if (any(active & scatters)) {
        const Vec3 next =
            walk.guide.sample_direction(draw(walk.path, walk.steps, Purpose::direction));
        ray.direction = select(scatters, next, ray.direction);
    }
    if (any(active & turns)) {
        // Beyond the target, for a surface that curves up around it.
        const Vec3 way = walk.target - ray.origin;
        ray = select(turns,
                     Ray{ray.origin, normalize_or(way, -walk.inwards), 4 * length(way), ray.time},
                     ray);
        walk.turns += where(turns, Int(1));
    }
    go_on(walk, active);
}

void SubsurfaceWalks::arrive(Walk& walk, const Hit& hit, Mask active) {
    if (none(active &= ~cross_surfaces(walk, hit, active))) return;
    Path& path = walk.path;
    const Float probability = min(max_channel(path.throughput) / walk.weakest, 1);
    path.throughput *= 1 / probability;
    go_on(walk, active & (draw(path, walk.steps, Purpose::roulette).x < probability));
}

void SubsurfaceWalks::go_on(Walk& walk, Mask active) {
    walk.steps += 1;
    const Mask is_lost = (walk.turns > 1) | (walk.steps >= most_steps);
    if (any(active & is_lost)) return_to_entry(walk, active & is_lost);
    walking_.push(walk, active & ~is_lost);
}

/// How many more translucent shapes a ray is in beyond a surface.
Int SubsurfaceWalks::overlaps_gained(const Walk& walk, const Hit& hit, const Surface& surface,
                                     Mask active) const {
    const Mask is_same_shape =
        (hit.shape == walk.entry.shape) & (hit.instance == walk.entry.instance);
    const Mask leaves = surface.is_left_along(walk.path.ray.direction) ^
                        (is_same_shape & (walk.came_from_behind != 0));
    return where(active & has_bssrdf(hit), select(leaves, Int(-1), 1));
}

/// Of the surfaces in one place: one with subsurface scattering, and an opaque one if there is any.
std::pair<Hit, Hit> SubsurfaceWalks::ways_out(const Interaction& site) const {
    Hit exit = site.hit, wall{.shape = -1};
    const auto consider = [&](const Hit& hit, Mask lanes) {
        exit = select(lanes & has_bssrdf(hit) & ~has_bssrdf(exit), hit, exit);
        wall = select(lanes & (gather(is_opaque_, scene_.material_of(hit.shape)) != 0), hit, wall);
    };
    if (!site.coincident.empty()) consider(site.hit, true);
    for (const CoincidentHit& other : site.coincident) consider(other.hit, other.is_there);
    return {exit, wall};
}

/// Returns the lanes that are out. Shapes with subsurface scattering that touch or overlap are one
/// body, and all others within it are passed through.
Mask SubsurfaceWalks::cross_surfaces(Walk& walk, const Hit& hit, Mask active) {
    Ray& ray = walk.path.ray;
    HitContext hit_context(scene_, sensor_, ray, hit);
    const Interaction site{hit_context.surface(), hit,
                           hit_context.find_coincident(ray_mask_of(walk), active)};
    Int overlaps = walk.overlaps + overlaps_gained(walk, hit, site.surface, active);
    for (const auto& [other, surface, is_there] : site.coincident)
        overlaps += overlaps_gained(walk, other, surface, active & is_there);
    const auto [exit, wall] = ways_out(site);
    const Mask is_stopped = active & (overlaps < 0) & (wall.shape >= 0);
    const Mask is_out = active & (overlaps < 0) & ~is_stopped;
    const Mask crosses = active & ~is_stopped;

    walk.overlaps = select(crosses, overlaps, walk.overlaps);
    for (const auto& [other, surface, is_there] : site.coincident)
        cross_other(walk, {surface, other}, crosses & is_there);
    cross_other(walk, {site.surface, hit}, crosses);
    add_exit(walk, exit, -ray.direction, is_out);
    if (any(is_stopped)) bounce_back(walk, repeat_first(is_stopped, wall), is_stopped);
    ray.origin = select(active, site.surface.offset_origin(ray.direction), ray.origin);
    return is_out;
}

/// Glass does not bend a walk, but one that comes out in glass or fog must know it.
void SubsurfaceWalks::cross_other(Walk& walk, const Interaction& site, Mask active) {
    if (none(active &= ~has_bssrdf(site.hit))) return;
    Path& path = walk.path;
    const Vec3& direction = path.ray.direction;
    const MediumStacks::Boundary boundary =
        medium_stacks_.boundary(path.medium_stack, site, direction, active);
    path.medium_stack = medium_stacks_.behind(path.medium_stack, site, direction, true, active);

    const auto [inner, outer] = gather_record<std::array<Float, 2>>(
        radiance_iors_.data(), scene_.material_of(site.hit.shape));
    const Float inwards = inner / select(boundary.outer_ior > 0, boundary.outer_ior, outer);
    const Float eta =
        select(active & ~boundary.is_false_intersection & scene_.scales_radiance(),
               select(site.surface.is_left_along(direction), 1 / inwards, inwards), 1);
    path.eta *= eta;
    path.throughput *= 1 / square(eta);
    walk.weakest /= square(eta);
}

/// Where the body ends on something opaque, such as the table that it stands on.
void SubsurfaceWalks::bounce_back(Walk& walk, const Hit& wall, Mask active) {
    Path& path = walk.path;
    const HitContext hit_context(scene_, sensor_, path.ray, wall);
    const Interaction site{hit_context.surface(), wall};
    const SurfacePoint at = SurfacePoint::seen_from(-path.ray.direction, site.surface);
    const Vec2 u = draw(path, walk.steps, Purpose::direction);
    const Float more = draw(path, walk.steps, Purpose::roulette).y;
    for_each_distinct(scene_.material_of(site.hit.shape), active, [&](int material, Mask lanes) {
        lobes_.clear();
        scene_.materials()[material]->add_lobes(at, lobes_);
        const BsdfSample bounce = lobes_.sample({u.x, u.y, more});
        const Mask returns = dot(bounce.to_light, site.surface.normal) *
                                 dot(path.ray.direction, site.surface.normal) <
                             0;
        path.throughput *= select(lanes, where(returns, bounce.weight), Rgb(1));
        const Vec3 after = select(lanes & returns, bounce.to_light, path.ray.direction);
        walk.guide.deflect(path.ray.direction, after);
        path.ray.direction = after;
    });
}

/// For walks that are too long, or that found a hole in the mesh.
void SubsurfaceWalks::return_to_entry(Walk walk, Mask active) {
    const Float depth = abs(dot(walk.path.ray.origin - walk.entry_point, walk.inwards));
    walk.path.throughput *= escaping_from(depth, walk.medium);
    walk.path.throughput *= square(walk.path.eta / walk.entry_eta);
    walk.path.eta = walk.entry_eta;
    walk.path.medium_stack = walk.entry_stack;
    add_exit(walk, walk.entry, walk.inwards, active);
}

void SubsurfaceWalks::add_exit(const Walk& walk, const Hit& hit, const Vec3& inwards, Mask active) {
    Path path = walk.path;
    path.throughput *= walk.guide.weight(path.ray.direction);
    path.ray.direction = inwards;
    path.random = random_at_exit(path);
    exits_.push({path, hit}, active);
}

}  // namespace scrim
