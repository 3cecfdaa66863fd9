#include "integrator/guiding/learner.h"

#include <tbb/parallel_for.h>

namespace scrim {
namespace {

/// In one pass. This bounds the memory that reports take.
constexpr float most_reported_work = 0x1p21F;
constexpr int visits_for_a_cell = 32;

/// Following advice takes time, which it must have earned between the first lesson and the last.
constexpr float least_gain = 1.25F;

/// Where paths are this short, the second lesson shows nearly all that there is to gain.
constexpr float short_path_work = 4;
constexpr float least_early_gain = 1.15F;

float boxes_across(const Shot& shot) {
    const double samples =
        double(shot.sensor.film.crop.pixel_count()) * shot.sensor.sampler.expected_samples();
    return 12.F * std::min(float(std::pow(samples / 8e6, 0.25)), 1.5F);
}

}  // namespace

Learner::Learner(const Shot& shot)
    : settings_(shot.settings),
      window_(shot.sensor.film.crop),
      knowledge_(Grid(shot, boxes_across(shot))),
      pixels_(window_.pixel_count()) {
    knowledge_.urgency.resize(pixels_.size());
    knowledge_.skips_shadow_rays = settings_.uses(Technique::shadow_roulette);
}

void Learner::start_pass(const Pass& pass, size_t unit_count) {
    reports_.assign(unit_count, {});
    latest_.assign(pixels_.size(), {});
    double work = 0;
    for (const PixelReport& pixel : pixels_)
        work += pixel.samples > 0 ? pixel.work / pixel.samples : 6;
    reported_share_ = float(std::min(most_reported_work, 64 * float(pixels_.size())) /
                            (work * pass.samples.count));
}

void Learner::take(size_t index, const WorkUnit& unit, Logbook& logbook) {
    reports_[index] = logbook.close(unit, window_, latest_, reported_share_);
}

void Learner::finish_pass(bool is_last_lesson) {
    // Earlier lessons are noisier than the passes to come, so they count for less.
    std::ranges::transform(
        pixels_, latest_, pixels_.begin(), [](const PixelReport& old, const PixelReport& now) {
            return PixelReport{0.5F * old.light + now.light,
                               0.5F * old.squared_light + now.squared_light,
                               0.5F * old.work + now.work, 0.5F * old.samples + now.samples};
        });
    const PixelStudy pixels(pixels_, window_);
    ++lessons_;
    knowledge_.is_worth_using = has_paid(pixels, is_last_lesson);
    if (!knowledge_.is_worth_using) return reports_.clear();
    if (first_.empty()) first_ = latest_;
    tbb::parallel_for(0, Reports::shard_count, [&](int shard) { count_visits(shard); });
    open_cells();
    tbb::parallel_for(0, Reports::shard_count,
                      [&](int shard) { study(shard, pixels.importance()); });
    reports_.clear();
    if (is_last_lesson && settings_.uses(Technique::pixel_efforts)) efforts_ = pixels.efforts();
    knowledge_.urgency = pixels.urgency(efforts_);
}

bool Learner::has_paid(const PixelStudy& pixels, bool is_last_lesson) const {
    if (lessons_ == 1) return true;
    const float gain = pixels.cost_of(first_) / pixels.cost_of(latest_);
    if (is_last_lesson) return gain > least_gain;
    return lessons_ > 2 || gain > least_early_gain || pixels.mean_work() > short_path_work;
}

void Learner::count_visits(int shard) {
    Shard& own = shards_[shard];
    for (const Reports& unit : reports_) {
        for (const BounceReport& report : unit.bounces.of(shard)) {
            if (++own.visits[report.slot / Reports::shard_count] == visits_for_a_cell)
                own.newcomers.push_back(report.slot);
        }
    }
}

void Learner::open_cells() {
    int count = int(studies_.size());
    for (Shard& shard : shards_) {
        std::ranges::stable_sort(shard.newcomers, std::greater(), [&](int slot) {
            return shard.visits[slot / Reports::shard_count];
        });
        for (const int slot : shard.newcomers) {
            if (shard.cells.size() == Knowledge::most_cells / Reports::shard_count) break;
            shard.cells.push_back(knowledge_.cell_of_slot[slot] = count++);
        }
        shard.newcomers.clear();
    }
    studies_.resize(count);
    knowledge_.advice.resize(count);
    knowledge_.directions.resize(count);
    knowledge_.light_shares.resize(count);
}

void Learner::study(int shard, std::span<const float> importance) {
    const auto add_all = [&](const auto& reports) {
        for (const auto& report : reports) {
            if (const int cell = knowledge_.cell_of_slot[report.slot]; cell > 0)
                studies_[cell].add(report, importance[report.pixel]);
        }
    };
    for (const Reports& unit : reports_) {
        add_all(unit.bounces.of(shard));
        add_all(unit.shadows.of(shard));
    }
    for (const int cell : shards_[shard].cells) {
        BasicAdvice<float>& advice = knowledge_.advice[cell] = studies_[cell].advice();
        if (!settings_.uses(Technique::guiding)) advice.guided_share = 0;
        if (!settings_.uses(Technique::splitting)) advice.worth = -1;
        studies_[cell].describe(knowledge_.directions[cell]);
        if (settings_.uses(Technique::light_choice))
            knowledge_.light_shares[cell] = studies_[cell].light_shares();
        studies_[cell].age();
    }
}

}  // namespace scrim
