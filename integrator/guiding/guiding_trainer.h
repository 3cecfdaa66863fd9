#pragma once

#include "integrator/guiding/cell_statistics.h"
#include "integrator/guiding/pixel_statistics.h"

namespace scrim {

/// Those of all pixels together.
inline double expected_samples(const Shot& shot) {
    return double(shot.sensor.film.crop.pixel_count()) * shot.sensor.sampler.expected_samples();
}

/// Trains the path guiding: turns the logs of one pass into a better field for the next. The result
/// does not depend on the threads.
class GuidingTrainer {
public:
    explicit GuidingTrainer(const Shot& shot);

    const GuidingField& field() const { return field_; }

    /// Adaptive sampling: a factor on each pixel's samples. Empty until the last training pass.
    std::span<const float> sample_allocation() const { return sample_allocation_; }

    /// Whether the logs of this pass are to hold the rays that escape.
    bool seeks_portals() const { return seeks_portals_; }

    void start_pass(const Pass& pass, size_t unit_count);

    /// Threads may call this at once, for different units.
    void take(const WorkUnit& unit, TrainingLog& log);

    void finish_pass(bool is_last_pass);

private:
    struct Bucket {
        std::vector<int> visits =
            std::vector<int>(SpatialHash::slot_count / TrainingSamples::bucket_count);
        std::vector<int> new_slots;  // Slots that have earned a cell.
        std::vector<int> cells;
        double guiding_gain = 0;  // In this pass.
    };

    void seek_portals();
    bool has_guiding_paid(const PixelStatistics& pixels) const;
    bool have_portals_paid() const;
    void count_visits(int bucket);
    void open_cells();
    void update_cells(int bucket, std::span<const float> inverse_brightness);

    const IntegratorSettings& settings_;
    Window window_;
    float scale_;  // Of the field, relative to that of a small frame.
    GuidingField field_;
    std::vector<CellStatistics> statistics_{1};
    std::vector<Bucket> buckets_{TrainingSamples::bucket_count};
    std::vector<TrainingSamples> samples_;       // By unit.
    std::vector<PixelMoments> pixels_, latest_;  // From all training passes, and from this one.
    std::vector<float> sample_allocation_;
    float kept_fraction_ = 1, kept_work_ = 0;  // The second is for each camera ray.
    bool has_environment_, seeks_portals_;
    bool is_outdoors_ = false, has_guided_ = false;
};

}  // namespace scrim
