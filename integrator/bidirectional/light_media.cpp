#include "integrator/bidirectional/light_media.h"

#include "integrator/path/visibility.h"
#include "scene/geometry/hit_context.h"

namespace scrim {
namespace {

/// Lines that go straight through glass and cut-outs, and keep track of what they are inside.
struct Probe {
    Ray ray;
    Int stack;
    Mask has_crossed_wall = false;

    /// Returns the lanes that have stopped at a wall, where their rays then start.
    Mask advance(const Shot& shot, MediumStacks& stacks, bool stops_at_walls, Mask active) {
        constexpr int most_surfaces = 256;
        const Scene& scene = shot.scene;
        const Visibility::CommonSets& common = scene.visibility().common_sets();
        const int ray_mask = common.any_bounce | common.hidden_fogs;
        Mask has_stopped = false;
        for (int step = 0; step < most_surfaces; ++step) {
            const Hit found =
                scene.intersect(ray, active, Accelerator::Bundle::scattered, ray_mask);
            if (none(active &= found.shape >= 0)) break;
            const Hit hit = repeat_first(active, found);
            HitContext context(scene, shot.sensor, ray, hit);
            const Interaction site{context.surface(), hit,
                                   context.find_coincident(ray_mask, active)};
            Mask is_wall = false;
            for_each_distinct(scene.material_of(hit.shape), active, [&](int material, Mask lanes) {
                is_wall |= lanes & !scene.materials()[material]->traits().transmits;
            });
            has_crossed_wall |= is_wall & !stops_at_walls;
            const Mask stops = is_wall & stops_at_walls;
            ray.origin = select(stops, site.surface.offset_origin(-ray.direction), ray.origin);
            has_stopped |= stops;
            active &= ~stops;
            stack = stacks.behind(stack, site, ray.direction, true, active);
            ray = select(active, pass_through(ray, site), ray);
            active &= ray.t_max > 0;
        }
        return has_stopped;
    }
};

/// At the camera, and at the walls that it sees.
std::vector<Probe> probes_in_view(const Shot& shot, MediumStacks& stacks) {
    constexpr int count = 64;
    std::vector<Probe> probes;
    probes.reserve(count / lane_count);
    for (int first = 0; first < count; first += lane_count) {
        const Int number = lane_index() + first;
        const Ray ray = shot.sensor.camera.ray_through(
            lattice_point(number, count).xy(), shot.sensor.film.frame.aspect(), {0.5F, 0.5F});
        const Probe at_camera{ray, stacks.at_camera(ray)};
        Probe probe = at_camera;
        const Mask has_stopped = probe.advance(shot, stacks, true, number > 0);
        probes.push_back({select(has_stopped, probe.ray, at_camera.ray),
                          select(has_stopped, probe.stack, at_camera.stack)});
    }
    return probes;
}

}  // namespace

// Water is often a lone surface over a basin, so a line through a wall proves little. The lines
// vote, and such a line's vote only breaks a tie.
std::vector<MediumStacks::Interiors> media_around_lights(const Shot& shot) {
    MediumStacks stacks(shot.scene);
    if (!stacks.has_media() && !stacks.has_priorities()) return {};
    const std::vector<Probe> probes = probes_in_view(shot, stacks);
    std::vector<MediumStacks::Interiors> found;
    found.reserve(shot.scene.lights().size());
    for (const LightPtr& light : shot.scene.lights().all()) {
        std::map<int, int> votes;
        for (Probe probe : probes) {
            const Vec3 from = probe.ray.origin;
            const Vec3 target =
                light->sample(from, lattice_point(lane_index(), lane_count), 0.5F).target;
            probe.ray = shadow_ray_between(from, target, 0.5F);
            const Mask is_valid = is_finite(probe.ray.t_max) & (probe.ray.t_max > 0);
            probe.advance(shot, stacks, false, is_valid);
            for_each_lane(is_valid, [&](int lane) {
                votes[probe.stack[lane]] += probe.has_crossed_wall[lane] ? 1 : 100;
            });
        }
        const auto best =
            std::ranges::max_element(votes, {}, [](const auto& vote) { return vote.second; });
        found.push_back(stacks.interiors_of(best != votes.end() ? best->first : 0));
    }
    return found;
}

}  // namespace scrim
