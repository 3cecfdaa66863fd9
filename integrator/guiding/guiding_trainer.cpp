#include "integrator/guiding/guiding_trainer.h"

#include <tbb/parallel_for.h>

namespace scrim {
namespace {

/// In one pass. This bounds the memory that training samples take.
constexpr float most_kept_work = 0x1p21F;
constexpr int visits_for_a_cell = 32;

/// Guiding takes time, which it must have earned between the first training pass and the
/// last.
constexpr float least_gain = 1.25F;

/// Where paths are this short, the second training pass shows nearly all that there is to gain.
constexpr float short_path_work = 4;
constexpr float least_early_gain = 1.15F;

float voxels_across(const Shot& shot) {
    const double samples =
        double(shot.sensor.film.crop.pixel_count()) * shot.sensor.sampler.expected_samples();
    return 12.F * std::min(float(std::pow(samples / 8e6, 0.25)), 1.5F);
}

}  // namespace

GuidingTrainer::GuidingTrainer(const Shot& shot)
    : settings_(shot.settings),
      window_(shot.sensor.film.crop),
      field_(SpatialHash(shot, voxels_across(shot))),
      pixels_(window_.pixel_count()) {
    field_.pixel_importance.resize(pixels_.size());
    field_.skips_shadow_rays = settings_.uses(Technique::shadow_roulette);
}

void GuidingTrainer::start_pass(const Pass& pass, size_t unit_count) {
    samples_.assign(unit_count, {});
    latest_.assign(pixels_.size(), {});
    double work = 0;
    for (const PixelMoments& pixel : pixels_)
        work += pixel.samples > 0 ? pixel.work / pixel.samples : 6;
    kept_fraction_ =
        float(std::min(most_kept_work, 64 * float(pixels_.size())) / (work * pass.samples.count));
}

void GuidingTrainer::take(const WorkUnit& unit, TrainingLog& log) {
    samples_[unit.number()] = log.close(unit, window_, latest_, kept_fraction_);
}

void GuidingTrainer::finish_pass(bool is_last_pass) {
    // Earlier training passes are noisier than the passes to come, so they count for less.
    std::ranges::transform(
        pixels_, latest_, pixels_.begin(), [](const PixelMoments& old, const PixelMoments& now) {
            return PixelMoments{0.5F * old.light + now.light,
                                0.5F * old.squared_light + now.squared_light,
                                0.5F * old.work + now.work, 0.5F * old.samples + now.samples};
        });
    const PixelStatistics pixels(pixels_, window_);
    ++passes_;
    field_.is_worth_using = has_gained(pixels, is_last_pass);
    if (!field_.is_worth_using) return samples_.clear();
    if (first_.empty()) first_ = latest_;
    tbb::parallel_for(0, TrainingSamples::bucket_count, [&](int bucket) { count_visits(bucket); });
    open_cells();
    tbb::parallel_for(0, TrainingSamples::bucket_count,
                      [&](int bucket) { update_cells(bucket, pixels.inverse_brightness()); });
    samples_.clear();
    if (is_last_pass && settings_.uses(Technique::pixel_efforts))
        sample_allocation_ = pixels.sample_allocation();
    field_.pixel_importance = pixels.pixel_importance(sample_allocation_);
}

bool GuidingTrainer::has_gained(const PixelStatistics& pixels, bool is_last_pass) const {
    if (passes_ == 1) return true;
    const float gain = pixels.cost_of(first_) / pixels.cost_of(latest_);
    if (is_last_pass) return gain > least_gain;
    return passes_ > 2 || gain > least_early_gain || pixels.mean_work() > short_path_work;
}

void GuidingTrainer::count_visits(int bucket) {
    Bucket& own = buckets_[bucket];
    for (const TrainingSamples& unit : samples_) {
        for (const BounceSample& sample : unit.bounces.of(bucket)) {
            if (++own.visits[sample.slot / TrainingSamples::bucket_count] == visits_for_a_cell)
                own.new_slots.push_back(sample.slot);
        }
    }
}

void GuidingTrainer::open_cells() {
    int count = int(statistics_.size());
    for (Bucket& bucket : buckets_) {
        std::ranges::stable_sort(bucket.new_slots, std::greater(), [&](int slot) {
            return bucket.visits[slot / TrainingSamples::bucket_count];
        });
        for (const int slot : bucket.new_slots) {
            if (bucket.cells.size() == GuidingField::most_cells / TrainingSamples::bucket_count)
                break;
            bucket.cells.push_back(field_.cell_of_slot[slot] = count++);
        }
        bucket.new_slots.clear();
    }
    statistics_.resize(count);
    field_.estimates.resize(count);
    field_.directions.resize(count);
    field_.cluster_probabilities.resize(count);
}

void GuidingTrainer::update_cells(int bucket, std::span<const float> inverse_brightness) {
    const auto add_all = [&](const auto& samples) {
        for (const auto& sample : samples) {
            if (const int cell = field_.cell_of_slot[sample.slot]; cell > 0)
                statistics_[cell].add(sample, inverse_brightness[sample.pixel]);
        }
    };
    for (const TrainingSamples& unit : samples_) {
        add_all(unit.bounces.of(bucket));
        add_all(unit.shadows.of(bucket));
    }
    for (const int cell : buckets_[bucket].cells) {
        BasicCellEstimate<float>& estimate = field_.estimates[cell] = statistics_[cell].estimate();
        if (!settings_.uses(Technique::guiding)) estimate.guiding_probability = 0;
        if (!settings_.uses(Technique::splitting)) estimate.rms_radiance = -1;
        statistics_[cell].fill(field_.directions[cell]);
        if (settings_.uses(Technique::light_choice))
            field_.cluster_probabilities[cell] = statistics_[cell].cluster_probabilities();
        statistics_[cell].age();
    }
}

}  // namespace scrim
