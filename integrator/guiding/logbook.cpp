#include "integrator/guiding/logbook.h"

#include <numeric>

namespace scrim {
namespace {

/// In vertices, each of which takes a ray and its shading.
constexpr float shadow_work = 0.35F;

template <class T>
Reports::Sharded<T> sharded(const std::vector<T>& reports) {
    Reports::Sharded<T> sorted{std::vector<T>(reports.size())};
    for (const T& report : reports) ++sorted.starts[report.slot % Reports::shard_count + 1];
    std::partial_sum(sorted.starts.begin(), sorted.starts.end(), sorted.starts.begin());
    auto ends = sorted.starts;
    for (const T& report : reports) sorted.all[ends[report.slot % Reports::shard_count]++] = report;
    return sorted;
}

}  // namespace

void Logbook::reset(const WorkUnit& unit) {
    bounces_.clear();
    shadows_.clear();
    of_bounces_.clear();
    of_shadows_.clear();
    of_paths_.assign(unit.path_count(), {0, 0, 1});
}

Int Logbook::append(std::vector<Outcome>& outcomes, Int cause) {
    const int first = int(outcomes.size());
    outcomes.resize(first + lane_count);
    for (int lane = 0; lane < lane_count; ++lane) outcomes[first + lane].cause = cause[lane];
    return lane_index() + first;
}

Int Logbook::add(const Bounces& bounces, Int cause) {
    bounces_.push_back(bounces);
    return append(of_bounces_, cause);
}

Int Logbook::add(const Shadows& shadows, Int cause) {
    shadows_.push_back(shadows);
    return append(of_shadows_, cause);
}

void Logbook::credit_bounce(Int cause, Float light, Mask active) {
    for_each_lane(active & is_finite(light),
                  [&](int lane) { outcome_of(cause[lane]).light += light[lane]; });
}

void Logbook::credit_shadow(Int entry, Float light, Mask active) {
    for_each_lane(active & (entry >= 0) & is_finite(light),
                  [&](int lane) { of_shadows_[entry[lane]].light += light[lane]; });
}

/// Passes light and work back towards the camera. An entry comes after its cause.
void Logbook::add_up() {
    const auto pass_back = [&](const auto& batches, std::vector<Outcome>& outcomes,
                               float own_work) {
        for (size_t entry = outcomes.size(); entry-- > 0;) {
            if (batches[entry / lane_count].slot[int(entry % lane_count)] < 0) continue;
            Outcome& cause = outcome_of(outcomes[entry].cause);
            cause.light += outcomes[entry].light;
            cause.work += outcomes[entry].work += own_work;
        }
    };
    pass_back(shadows_, of_shadows_, shadow_work);
    pass_back(bounces_, of_bounces_, 1);
}

Reports Logbook::close(const WorkUnit& unit, const Window& crop, std::span<PixelReport> pixels,
                       float share) {
    add_up();
    // From here on an outcome's cause is its pixel, or -1 if it goes unreported.
    for (int id = 0; id < unit.path_count(); ++id) {
        Outcome& path = of_paths_[id];
        const int pixel = unit.pixel_in(crop, id);
        PixelReport& sums = pixels[pixel];
        sums = {sums.light + path.light, sums.squared_light + square(path.light),
                sums.work + path.work, sums.samples + 1};
        path.cause = float(uint32_t(id) * 0x9e3779b9U) * 0x1p-32F <= share ? pixel : -1;
    }
    const auto report = [&]<class T>(const auto& batches, std::vector<Outcome>& outcomes,
                                     T&& make) {
        std::vector<std::invoke_result_t<T, decltype(batches[0]), int, Outcome>> reports;
        reports.reserve(outcomes.size());
        for (size_t batch = 0; batch < batches.size(); ++batch) {
            for_each_lane(batches[batch].slot >= 0, [&](int lane) {
                Outcome& outcome = outcomes[batch * lane_count + lane];
                outcome.cause = outcome_of(outcome.cause).cause;
                if (outcome.cause >= 0) reports.push_back(make(batches[batch], lane, outcome));
            });
        }
        return sharded(reports);
    };
    return {report(bounces_, of_bounces_,
                   [](const Bounces& b, int lane, const Outcome& outcome) {
                       return BounceReport{
                           b.slot[lane],       outcome.cause,       b.bin[lane],  outcome.light,
                           b.throughput[lane], outcome.work,        b.rate[lane], b.lobes_pdf[lane],
                           b.guide_pdf[lane],  b.matte_share[lane], b.pdf[lane]};
                   }),
            report(shadows_, of_shadows_, [](const Shadows& s, int lane, const Outcome& outcome) {
                return ShadowReport{s.slot[lane],  outcome.cause,      s.cluster[lane],
                                    outcome.light, s.unshadowed[lane], s.cluster_share[lane],
                                    s.rate[lane]};
            })};
}

}  // namespace scrim
