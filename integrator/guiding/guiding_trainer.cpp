#include "integrator/guiding/guiding_trainer.h"

#include <tbb/parallel_for.h>

#include <numeric>

namespace scrim {
namespace {

// For a field of scale 1. The first is for one pass, and bounds the memory of training samples.
constexpr float most_kept_work = 0x1p21F;
constexpr float most_cells = 4096;
constexpr float voxels_across_frame = 12.F;

constexpr int visits_for_a_cell = 32;

/// Where more of the work ends in the sky, there is no room to have windows.
constexpr float most_escapes_indoors = 0.15F;
constexpr size_t fewest_escapes = 500, most_escapes = 40'000;

/// Guiding takes time, so it must remove this much of the variance. Under the open sky it also
/// upsets the strata of bounces that find their light at once.
constexpr float least_gain_by_windows = 0.08F, least_gain_outdoors = 0.3F;

/// Voxels lie on surfaces, so each gets more samples too while they shrink.
float field_scale(const Shot& shot) {
    return std::min(float(std::pow(expected_samples(shot) / 8e6, 0.25)), 2.5F);
}

}  // namespace

GuidingTrainer::GuidingTrainer(const Shot& shot)
    : settings_(shot.settings),
      window_(shot.sensor.film.crop),
      scale_(field_scale(shot)),
      field_(SpatialHash(shot, voxels_across_frame * scale_)),
      pixels_(window_.pixel_count()),
      has_environment_(shot.scene.lights().has_environment()),
      seeks_portals_(has_environment_) {
    field_.pixel_importance.resize(pixels_.size());
}

void GuidingTrainer::start_pass(const Pass& pass, size_t unit_count) {
    samples_.assign(unit_count, {});
    latest_.assign(pixels_.size(), {});
    double work = 0;
    for (const PixelMoments& pixel : pixels_)
        work += pixel.samples > 0 ? pixel.work / pixel.samples : 6;
    const float budget =
        std::min(most_kept_work * std::max(scale_, 1.F), 64 * float(pixels_.size()));
    kept_fraction_ = float(budget / (work * pass.samples.count));
    // In a dense medium the first pass takes far more work than was guessed.
    kept_work_ = 2 * budget / (float(pixels_.size()) * float(pass.samples.count));
}

void GuidingTrainer::take(const WorkUnit& unit, TrainingLog& log) {
    samples_[unit.number()] = log.close(unit, window_, latest_, kept_fraction_, kept_work_);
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
    if (seeks_portals_ && !is_last_pass) seek_portals();
    tbb::parallel_for(0, TrainingSamples::bucket_count, [&](int bucket) { count_visits(bucket); });
    open_cells();
    tbb::parallel_for(0, TrainingSamples::bucket_count,
                      [&](int bucket) { update_cells(bucket, pixels.inverse_brightness()); });
    field_.guides = settings_.uses(Technique::guiding) &&
                    (!std::exchange(has_guided_, true) || has_guiding_paid(pixels));
    if (!field_.portals.empty() && !have_portals_paid()) field_.portals = {};
    samples_.clear();
    if (is_last_pass && settings_.uses(Technique::pixel_efforts))
        sample_allocation_ = pixels.sample_allocation();
    field_.pixel_importance = pixels.pixel_importance(sample_allocation_);
}

/// If too few rays have escaped to tell, it tries again after the next pass.
void GuidingTrainer::seek_portals() {
    size_t count = 0;
    for (const TrainingSamples& unit : samples_) count += unit.escapes.size();
    if (count < fewest_escapes) return;
    seeks_portals_ = false;
    double work = 0;
    for (const PixelMoments& pixel : latest_) work += pixel.work - pixel.samples;
    is_outdoors_ = double(count) > most_escapes_indoors * work;
    if (is_outdoors_ || !settings_.uses(Technique::portals)) return;

    std::vector<Escape> escapes;
    std::vector<Vec3f> normals;
    for (const TrainingSamples& unit : samples_) {
        for (size_t index = 0; index < unit.escapes.size(); index += count / most_escapes + 1)
            escapes.push_back(unit.escapes[index]);
        normals.insert(normals.end(), unit.normals.begin(), unit.normals.end());
    }
    field_.portals = Portals(find_portals(escapes, normals));
}

/// Or would have, in this pass, had it been on. Under lamps alone the cells' own trials suffice,
/// and a few caustics would decide this one.
bool GuidingTrainer::has_guiding_paid(const PixelStatistics& pixels) const {
    if (!has_environment_) return true;
    double gain = 0, paths = 0;
    for (const Bucket& bucket : buckets_) gain += bucket.guiding_gain;
    for (const TrainingSamples& unit : samples_) paths += unit.paths;
    const float least_gain = is_outdoors_ ? least_gain_outdoors : least_gain_by_windows;
    return gain > least_gain * paths * pixels.mean_variance();
}

/// Where the sun shines in, the environment's own sampler finds much of the light, and portals only
/// take time and samples from it.
bool GuidingTrainer::have_portals_paid() const {
    double own = 0, all = 0;
    for (const CellStatistics& cell : statistics_) {
        const Portals::BasicShares<float> deviations = cell.portal_deviations();
        own += deviations[0];
        all += std::reduce(deviations.begin(), deviations.end());
    }
    return own <= 0.4 * all;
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
    const auto most_in_bucket =
        size_t(most_cells * std::max(square(scale_), 2.F) / TrainingSamples::bucket_count);
    int count = int(statistics_.size());
    for (Bucket& bucket : buckets_) {
        std::ranges::stable_sort(bucket.new_slots, std::greater(), [&](int slot) {
            return bucket.visits[slot / TrainingSamples::bucket_count];
        });
        for (const int slot : bucket.new_slots) {
            if (bucket.cells.size() == most_in_bucket) break;
            bucket.cells.push_back(field_.cell_of_slot[slot] = count++);
        }
        bucket.new_slots.clear();
    }
    statistics_.resize(count);
    field_.estimates.resize(count);
    field_.directions.resize(count);
    field_.cluster_probabilities.resize(count);
    field_.portal_shares.resize(count);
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
    buckets_[bucket].guiding_gain = 0;
    for (const int cell : buckets_[bucket].cells) {
        buckets_[bucket].guiding_gain += statistics_[cell].guiding_gain();
        BasicCellEstimate<float>& estimate = field_.estimates[cell] = statistics_[cell].estimate();
        if (!settings_.uses(Technique::splitting)) estimate.rms_radiance = -1;
        if (!settings_.uses(Technique::light_samples)) estimate.light_deviation = 0;
        field_.portal_shares[cell] = statistics_[cell].portal_shares();
        statistics_[cell].fill(field_.directions[cell]);
        if (settings_.uses(Technique::light_choice))
            field_.cluster_probabilities[cell] = statistics_[cell].cluster_probabilities();
        statistics_[cell].age();
    }
}

}  // namespace scrim
