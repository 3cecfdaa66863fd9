#include "integrator/bidirectional/technique_judge.h"

#include "integrator/bidirectional/photon_map.h"

namespace scrim {
namespace {

constexpr std::array light_path_rates{1.F / 16, 1.F / 8, 0.25F, 0.5F, 1.F, 2.F, 4.F};

/// Merging is biased, so it must gain this much.
constexpr double least_gain_by_merging = 1.3;

/// However many photons there are, a camera sample sees only one place.
constexpr float least_merging_error = 0.1F;

/// A kernel needs no more than this many. Beyond that, it may as well be smaller.
constexpr float enough_photons = 3;

/// The first vertex takes more connections than their density says.
constexpr float connection_worth = 0.5F * first_vertex_connections;

}  // namespace

TechniqueJudge::TechniqueJudge(const Shot& shot, LightPilot pilot, float photons_per_path)
    : shot_(shot),
      pilot_(std::move(pilot)),
      brightest_(float(std::clamp(shot.sensor.sampler.expected_samples(), 64, 1024))),
      most_merged_paths_(
          PhotonMap::room_for(photons_per_path * double(shot.sensor.film.crop.pixel_count()) *
                              PhotonMap::shortest_pass)) {}

Densities TechniqueJudge::scaled_for(const TechniqueChoice& choice,
                                     const Densities& densities) const {
    return {
        densities.path_tracing, densities.lens * choice.light_paths,
        where(choice.connects, densities.connections),
        where(choice.merges, densities.merges * std::min(choice.light_paths, most_merged_paths_))};
}

void TechniqueJudge::suppose(const EmissionSampler& emission) {
    LaneQueue<PathRecord> changed(lane_count);
    pilot_.records.for_each_batch([&](PathRecord record, Mask active) {
        const Float density = emission.pdf(record.ray);
        const Float gain = where(record.emission > 0, density / record.emission);
        auto& [path_tracing, lens, connections, merges] = record.densities;
        record.densities = {path_tracing, lens * gain, connections * gain, merges * gain};
        record.kernel_gain = 1;
        record.emission = where(record.emission > 0, density);
        changed.push(record, active);
    });
    pilot_.records = std::move(changed);
}

LaneQueue<EmissionMoment> TechniqueJudge::moments(const TechniqueChoice& choice) const {
    LaneQueue<EmissionMoment> found(lane_count);
    pilot_.records.for_each_batch([&](const PathRecord& record, Mask active) {
        const auto [path_tracing, lens, connections, merges] = scaled_for(choice, record.densities);
        const Float own = lens + connections + merges, all = path_tracing + own;
        const Float moment = record.light * min(record.value / all, brightest_) * (own / all);
        found.push({record.ray, moment, record.emission, record.light * (own / all)},
                   active & (moment > 0) & is_finite(moment));
    });
    return found;
}

/// Error times time. A firefly counts only up to about its pixel's brightness, and so does a
/// path that cannot be found.
double TechniqueJudge::cost_of(const TechniqueChoice& choice) const {
    Float error = 0;
    pilot_.records.for_each_batch([&](const PathRecord& record, Mask active) {
        const Densities densities = scaled_for(choice, record.densities);
        const auto part = [&](Float kind, Float worth) {
            return where(kind > 0, square(densities.weight_of(kind, kind)) / (kind * worth));
        };
        const Float inverse = part(densities.path_tracing, 1) + part(densities.lens, 1) +
                              part(densities.connections, connection_worth) +
                              part(densities.merges, merging_handicap * record.kernel_gain);
        const Float moment =
            select(inverse > 0, min(record.value * inverse, brightest_), brightest_);
        const Float merged = densities.weight_of(densities.merges, densities.merges);
        error += where(active, record.light * (moment + merged * least_merging_error));
    });
    double sum = pilot_.direct_moment / (2 * path_tracing_worth);
    for (int lane = 0; lane < lane_count; ++lane) sum += error[lane];
    return sum * time_of(choice);
}

/// Returns the cost. It rises on both sides of the best rate.
double TechniqueJudge::choose_rate(TechniqueChoice& choice) const {
    choice.light_paths = light_path_rates[0];
    double least = cost_of(choice);
    for (const float rate : std::span(light_path_rates).subspan(1)) {
        const double cost = cost_of({rate, choice.connects, choice.merges});
        if (cost > 1.05 * least) break;
        if (cost < least) std::tie(least, choice.light_paths) = std::pair(cost, rate);
    }
    return least;
}

TechniqueChoice TechniqueJudge::best(bool must_merge) const {
    const bool may_merge = shot_.settings.caustics == Caustics::full;
    TechniqueChoice found;
    double least = 0;
    for (TechniqueChoice choice :
         {TechniqueChoice{0, false, false}, {0, false, true}, {0, true, false}, {0, true, true}}) {
        if (choice.connects && shot_.sensor.has_open_shutter) continue;
        if (choice.merges ? !may_merge : may_merge && must_merge) continue;
        const double cost = choose_rate(choice) * (choice.merges ? least_gain_by_merging : 1);
        if (found.light_paths == 0 || cost < least)
            std::tie(least, found) = std::pair(cost, choice);
    }
    return found;
}

float TechniqueJudge::kernel_area(const TechniqueChoice& choice) const {
    double light = 0, sparseness = 0;
    pilot_.records.for_each_batch([&](const PathRecord& record, Mask active) {
        const Densities densities = scaled_for(choice, record.densities);
        const Float merged = record.light * densities.weight_of(densities.merges, densities.merges);
        const Float per_photon = min(
            record.value / (densities.merges * merging_handicap * record.kernel_gain), brightest_);
        for_each_lane(active & (merged > 0), [&](int lane) {
            light += merged[lane];
            sparseness += merged[lane] * per_photon[lane];
        });
    });
    return light > 0 ? std::clamp(enough_photons * float(sparseness / light), 1.F / 32, 1.F) : 1;
}

/// Of one camera sample with all that goes with it, where the path tracer alone takes 1. The
/// factors are measured, in rays.
double TechniqueJudge::time_of(const TechniqueChoice& choice) const {
    if (choice.light_paths == 0) return 1;
    const double light_rays = choice.light_paths * (1 + 1.5 * pilot_.rays_per_light_path);
    const double join_rays =
        (choice.connects ? 1.6 * (pilot_.vertices_per_sample + first_vertex_connections - 1) : 0) +
        (choice.merges ? 0.2 : 0);
    return 1.08 + (light_rays + join_rays) / (1 + pilot_.rays_per_sample);
}

}  // namespace scrim
