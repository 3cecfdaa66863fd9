#include "integrator/bidirectional/technique_choice.h"

#include "integrator/bidirectional/technique_judge.h"
#include "integrator/guiding/guiding_trainer.h"

namespace scrim {
namespace {

/// With fewer samples in all, a pilot is too small to find what light paths would gain.
constexpr double fewest_for_light_paths = 1 << 19;

/// The estimates know nothing of guiding, so light paths must promise this much.
constexpr double least_gain = 1.4;

constexpr int pilot_rounds = 4;

/// The later rounds grow with the number of light paths that they prepare.
LightPilot::Size size_of_round(int round, double samples, const TechniqueChoice& choice) {
    const auto size = int(std::clamp(samples / 512, 1024.0, 32768.0)), paths = std::max(size, 2048);
    if (round < 2) return {size, paths};
    const int growth = round == 2 ? 1 : 4;
    return {2 * size,
            growth * int(std::clamp<double>(choice.light_paths * samples / 128, paths, 1 << 17))};
}

/// As many on each of the world's still shapes, however small it is.
LaneQueue<Vec3> points_on_shapes(const Geometry& geometry) {
    constexpr int count = 4096;
    LaneQueue<Vec3> points(count);
    const int shapes = geometry.groups[0].shape_count;
    for (int first = 0; first < count && shapes > 0; first += lane_count) {
        const Vec3 u = lattice_point(lane_index() + first, count);
        const int shape = int(int64_t{first} * shapes / count);
        if (const int faces = geometry.sizes[shape].faces; faces > 0) {
            const Float place = u.y * faces, root = sqrt(u.z);
            const auto [a, b, c] =
                geometry.triangle_at({shape, min(Int(place), faces - 1), -1, {0, 0, 0}, 0, 0.5F});
            points.push(mix(a.position, mix(b.position, c.position, fract(place)), root), true);
        } else if (const int quadric = geometry.shapes[shape].quadric; quadric >= 0) {
            points.push(Vec3((geometry.quadrics[quadric].lower_bound() +
                              geometry.quadrics[quadric].upper_bound()) *
                             0.5F),
                        true);
        }
    }
    return points;
}

/// Whether a delta light's rays may meet a mirror or glass. If so, they are aimed at those.
bool seek_delta_lobes(const Shot& shot, LightPathPlan& plan, int samples) {
    constexpr int enough_points = 32, samples_to_find_an_eye = 1 << 16, fewest_paths = 1 << 13;
    LightPathPlan search = plan;
    search.emission.aim_at(points_on_shapes(shot.scene.geometry()));
    const int paths = std::max(samples, fewest_paths);
    LightPilot pilot(shot, search, {samples, paths}, pilot_rounds);
    if (pilot.delta_points.size() < enough_points &&
        (shot.scene.has_glass() || !pilot.delta_points.empty()))
        pilot = LightPilot(shot, search, {samples_to_find_an_eye, 4 * paths}, pilot_rounds);
    plan.emission.aim_at(pilot.delta_points);
    return !pilot.delta_points.empty();
}

}  // namespace

std::optional<LightPathPlan> plan_light_paths(const Shot& shot) {
    const IntegratorSettings& settings = shot.settings;
    if (!settings.allows_light_paths() || shot.scene.lights().size() == 0) return std::nullopt;
    const double samples = expected_samples(shot);
    const bool may_need = shot.scene.has_delta_light();
    const bool may_gain = settings.learns && samples >= fewest_for_light_paths;
    if (!may_need && !may_gain) return std::nullopt;

    LightPathPlan plan(shot);
    TechniqueChoice choice{0.25F, false, settings.caustics == Caustics::full};
    const bool is_needed =
        may_need && seek_delta_lobes(shot, plan, size_of_round(0, samples, choice).camera_samples);
    if (!is_needed && !may_gain) return std::nullopt;
    for (int round = 0; round < pilot_rounds; ++round) {
        LightPilot pilot(shot, plan, size_of_round(round, samples, choice), round);

        // Blind emission is judged by what training promises, and trained emission by what it did.
        TechniqueJudge judge(shot, std::move(pilot), plan.photons_per_path);
        if (round > 0) choice = judge.best(is_needed);
        plan.emission.train(judge.moments(choice));
        if (round == 0) {
            judge.suppose(plan.emission);
            choice = judge.best(is_needed);
        }
        if (!is_needed && !(judge.gain_of(choice) > least_gain)) return std::nullopt;
        if (round == pilot_rounds - 1) choice.kernel_area = judge.kernel_area(choice);
    }
    plan.choice = choice;
    return plan;
}

}  // namespace scrim
