// Each path that a pilot finds tells what any mixture of techniques would add to the second moment
// there (Grittmann et al. 2022, "Efficiency-aware multiple importance sampling").
#include "integrator/bidirectional/technique_choice.h"

#include "integrator/bidirectional/light_pilot.h"
#include "integrator/guiding/guiding_trainer.h"

namespace scrim {
namespace {

float knob(const char* name, float usual) {
    const char* v = getenv(name);
    return v ? float(atof(v)) : usual;
}

/// With fewer samples in all, a pilot is too small to find what light paths would gain.
constexpr double fewest_for_light_paths = 1 << 19;

constexpr std::array light_path_rates{1.F / 32, 1.F / 16, 1.F / 8, 0.25F, 0.5F, 1.F, 2.F};

/// The estimates are rough, so a technique must promise this much.
constexpr double least_gain = 1.25, least_gain_by_merging = 1.3;

bool has_delta_light(const LightSet& lights) {
    return std::ranges::any_of(lights.all(), [](const LightPtr& light) {
        return light->power() > 0 &&
               light->sample({1, 2, 3}, {0.5F, 0.5F, 0.5F}, 0.5F).pdf[0] == infinity;
    });
}

Densities scaled_for(const TechniqueChoice& choice, const Densities& densities) {
    return {densities.path_tracing, densities.lens * choice.light_paths,
            where(choice.connects, densities.connections),
            where(choice.merges, densities.merges * choice.light_paths)};
}

/// Judges mixtures by a pilot's records.
class TechniqueJudge {
public:
    TechniqueJudge(const Shot& shot, LightPilot pilot)
        : shot_(shot),
          pilot_(std::move(pilot)),
          brightest_(knob("CAP", 1) *
                     float(std::clamp(shot.sensor.sampler.expected_samples(), 64, 1024))) {}

    /// As if the paths had been emitted by this sampler.
    void suppose(const EmissionSampler& emission) {
        LaneQueue<PathRecord> changed(lane_count);
        for_each_batch(pilot_.records, [&](PathRecord record, Mask active) {
            const Float density = emission.pdf(record.ray);
            const Float gain = where(record.emission > 0, density / record.emission);
            auto& [path_tracing, lens, connections, merges] = record.densities;
            record.densities = {path_tracing, lens * gain, connections * gain, merges * gain};
            record.emission = where(record.emission > 0, density);
            changed.push(record, active);
        });
        pilot_.records = std::move(changed);
    }

    /// By the balance heuristic, which lets a ray gain density even while it has little weight.
    LaneQueue<EmissionMoment> moments(const TechniqueChoice& choice) const {
        LaneQueue<EmissionMoment> found(lane_count);
        for_each_batch(pilot_.records, [&](const PathRecord& record, Mask active) {
            const auto [path_tracing, lens, connections, merges] =
                scaled_for(choice, record.densities);
            const Float own = lens + connections + merges, all = path_tracing + own;
            const Float moment = record.light * min(record.value / all, brightest_) * (own / all);
            found.push({record.ray, moment, record.emission, record.light * (own / all)},
                       active & (moment > 0) & is_finite(moment));
        });
        return found;
    }

    /// Error times time. A firefly counts only up to about its pixel's brightness, and so does a
    /// path that cannot be found.
    double cost_of(const TechniqueChoice& choice) const {
        Float error = 0;
        for_each_batch(pilot_.records, [&](const PathRecord& record, Mask active) {
            const Densities densities = scaled_for(choice, record.densities);
            const auto part = [&](Float kind, float worth) {
                return where(kind > 0, square(densities.weight_of(kind, kind)) / (kind * worth));
            };
            const Float inverse = part(densities.path_tracing, 1) + part(densities.lens, 1) +
                      part(densities.connections, KNOB("CW", 2)) + part(densities.merges, merging_handicap);
            error += where(
                active, record.light * select(inverse > 0, min(record.value * inverse, brightest_),
                                              brightest_));
        });
        double sum = pilot_.direct_moment / (2 * path_tracing_worth);
        for (int lane = 0; lane < lane_count; ++lane) sum += error[lane];
        if (getenv("DBG2"))
            fprintf(stderr, "  r %g c %d m %d err %g time %g cost %g\n", choice.light_paths,
                    choice.connects, choice.merges, sum, time_of(choice), sum * time_of(choice));
        return sum * time_of(choice);
    }

    TechniqueChoice best(bool must_merge) const {
        const bool may_merge = shot_.settings.caustics == Caustics::full;
        TechniqueChoice found;
        double least = std::numeric_limits<double>::infinity();
        for (const bool connects : {false, true}) {
            for (const bool merges : {false, true}) {
                if ((connects && shot_.sensor.has_open_shutter) || (merges ? !may_merge : may_merge && must_merge)) continue;
                double last = std::numeric_limits<double>::infinity();
                for (const float rate : light_path_rates) {
                    const double cost = cost_of({rate, connects, merges}) * (merges ? least_gain_by_merging : 1);
                    if (cost > 1.05 * std::exchange(last, cost)) break;
                    if (!(cost < least) && found.light_paths > 0) continue;
                    least = cost;
                    found = {rate, connects, merges};
                }
            }
        }
        return found;
    }

    double gain_of(const TechniqueChoice& choice) const { return cost_of({}) / cost_of(choice); }
    const LightPilot& pilot() const { return pilot_; }

private:
    /// Of one camera sample with all that goes with it, where the path tracer alone takes 1.
    double time_of(const TechniqueChoice& choice) const {
        if (choice.light_paths == 0) return 1;
        const double light_rays = choice.light_paths * (1 + 1.5 * pilot_.rays_per_light_path);
        const double join_rays =
            (choice.connects ? 1.6 * (pilot_.vertices_per_sample + first_vertex_connections - 1) : 0) + (choice.merges ? 0.2 : 0);
        return 1.08 + (light_rays + join_rays) / (1 + pilot_.rays_per_sample);
    }

    const Shot& shot_;
    LightPilot pilot_;
    float brightest_;
};

}  // namespace

std::optional<LightPathPlan> plan_light_paths(const Shot& shot) {
    const IntegratorSettings& settings = shot.settings;
    const LightSet& lights = shot.scene.lights();
    const bool is_too_short = settings.max_depth >= 0 && settings.max_depth < 3;
    if (settings.caustics == Caustics::off || is_too_short || lights.size() == 0 || getenv("OFF"))
        return std::nullopt;
    const double samples = expected_samples(shot);
    const bool has_delta = has_delta_light(lights);
    const bool may_gain = settings.learns && samples >= fewest_for_light_paths;
    if (!has_delta && !may_gain) return std::nullopt;

    LightPathPlan plan(shot);
    const auto size = int(std::clamp(samples / 512, 1024.0, 32768.0));
    bool is_needed = false;
    TechniqueChoice choice{0.25F, false, settings.caustics == Caustics::full};
    for (int round = 0; round < 4; ++round) {
        // Later rounds are worth more where the render traces many light paths.
        const double share = round < 2 ? 0 : choice.light_paths * samples / (round == 2 ? 128 : 32);
        const auto light_paths = int(std::clamp(share, std::max(size, 2048) * (round < 3 ? 1.0 : 4.0), 524288.0));
        plan.choice.merges = settings.caustics == Caustics::full;
        TechniqueJudge judge(shot,
                             LightPilot(shot, plan, round < 2 ? size : 2 * size,
                                        light_paths, round));
        is_needed |= has_delta && judge.pilot().has_met_delta;
        if (!is_needed && !may_gain) return std::nullopt;
        if (round > 0) choice = judge.best(is_needed);
        const double proven = judge.gain_of(choice);
        plan.emission.train(judge.moments(choice));
        if (round == 0) {
            judge.suppose(plan.emission);
            choice = judge.best(is_needed);
        }
        const double gain = round == 0 ? judge.gain_of(choice) : proven;
        if (getenv("DBG"))
            fprintf(stderr, "round %d: r %g c %d m %d gain %.2f pt %.3f  rays %.1f %.1f\n", round,
                    choice.light_paths, choice.connects, choice.merges, gain, judge.cost_of({}),
                    judge.pilot().rays_per_sample, judge.pilot().rays_per_light_path);
        if (!is_needed && !(gain > least_gain) && !getenv("R")) return std::nullopt;
        if (getenv("DBG") && getenv("R") && round == 3) fprintf(stderr, "predicted %g\n", judge.gain_of({knob("R", 0), knob("C", 0) > 0, knob("M", 0) > 0}));
        if (getenv("R")) choice = {knob("R", 0), knob("C", 0) > 0, knob("M", 0) > 0};
    }
    plan.choice = choice;
    return plan;
}

}  // namespace scrim
