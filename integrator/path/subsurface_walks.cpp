#include "integrator/path/subsurface_walks.h"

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
      stepping_(capacity),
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

    const Vec2 pick = draw(walk.path, 0, Purpose::roulette);
    const Mask is_random = bssrdf.model == int(Bssrdf::Model::random_walk);
    walk.medium = where(is_random, bssrdf.sample_medium(pick.x));
    if (!all(is_random)) {
        const Bssrdf::RadiusSample sampled =
            bssrdf.sample_radius(path.throughput, pick, draw(walk.path, 0, Purpose::flight));
        const Vec3 aside = spherical_direction(1, 0, draw(walk.path, 1, Purpose::direction).x);
        walk.target = surface.position + frame.to_world(aside) * sampled.radius;
        walk.path.ray.t_max = select(is_random, infinity, sampled.radius);
        walk.path.throughput *= select(is_random, Rgb(1), sampled.weight);
    }
    walk.weakest = 0.25F * max_channel(walk.path.throughput);
    walking_.push(walk, active & ~is_black(walk.path.throughput));
}

int SubsurfaceWalks::advance(int left) {
    exits_.clear();
    int rays = 0;
    while (walking_.size() > left) {
        std::swap(walking_, stepping_);
        walking_.clear();
        for (int first = 0; first < stepping_.size(); first += lane_count)
            step(stepping_.load(first), first_lanes(stepping_.size() - first));
        rays += stepping_.size();
    }
    return rays;
}

void SubsurfaceWalks::step(Walk walk, Mask active) {
    Path& path = walk.path;
    Ray& ray = path.ray;
    const FreeFlight flight(walk.medium, path.throughput);
    const Float distance = flight.sample(draw(path, walk.steps, Purpose::flight));
    const Hit hit =
        scene_.intersect({ray.origin, ray.direction, min(distance, ray.t_max), ray.time}, active);
    const Mask is_hit = active & (hit.shape >= 0);
    const Mask scatters = ~is_hit & (distance < ray.t_max);
    const Mask turns = ~is_hit & ~scatters;
    path.throughput *= flight.weight(hit.distance, scatters);
    ray.origin += ray.direction * hit.distance;
    ray.t_max -= hit.distance;
    if (any(is_hit)) active &= ~cross_surfaces(walk, repeat_first(is_hit, hit), is_hit);

    if (any(active & scatters)) {
        const Vec3 anywhere = square_to_sphere(draw(path, walk.steps, Purpose::direction));
        ray.direction = select(scatters, anywhere, ray.direction);
    }
    if (any(active & turns)) {
        // Beyond the target, for a surface that curves up around it.
        const Vec3 way = walk.target - ray.origin;
        ray = select(turns,
                     Ray{ray.origin, normalize_or(way, -walk.inwards), 4 * length(way), ray.time},
                     ray);
        walk.turns += where(turns, Int(1));
    }

    const Float probability = min(max_channel(path.throughput) / walk.weakest, 1);
    if (any(active & (probability < 1))) {
        active &= draw(path, walk.steps, Purpose::roulette).x < probability;
        path.throughput *= 1 / probability;
    }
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
                           hit_context.find_coincident(relit_world, active)};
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
    add_exit(walk.path, exit, -ray.direction, is_out);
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
        path.ray.direction = select(lanes & returns, bounce.to_light, path.ray.direction);
    });
}

/// For walks that are too long, or that found a hole in the mesh.
void SubsurfaceWalks::return_to_entry(Walk walk, Mask active) {
    const Float depth = abs(dot(walk.path.ray.origin - walk.entry_point, walk.inwards));
    walk.path.throughput *= escaping_from(depth, walk.medium);
    walk.path.throughput *= square(walk.path.eta / walk.entry_eta);
    walk.path.eta = walk.entry_eta;
    walk.path.medium_stack = walk.entry_stack;
    add_exit(walk.path, walk.entry, walk.inwards, active);
}

void SubsurfaceWalks::add_exit(Path path, const Hit& hit, const Vec3& inwards, Mask active) {
    path.ray.direction = inwards;
    path.random = path.random.reseeded();  // The walk has used up this seed's dimensions.
    exits_.push({path, hit}, active);
}

}  // namespace scrim
