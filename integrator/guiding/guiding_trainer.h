#pragma once

#include "integrator/guiding/cell_statistics.h"
#include "integrator/guiding/pixel_statistics.h"

namespace scrim {

/// Trains the path guiding: turns the logs of one pass into a better field for the next. The result
/// does not depend on the threads.
class GuidingTrainer {
public:
    explicit GuidingTrainer(const Shot& shot);

    const GuidingField& field() const { return field_; }

    /// Adaptive sampling: a factor on each pixel's samples. Empty until the last training pass.
    std::span<const float> sample_allocation() const { return sample_allocation_; }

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
    };

    bool has_gained(const PixelStatistics& pixels, bool is_last_pass) const;
    void count_visits(int bucket);
    void open_cells();
    void update_cells(int bucket, std::span<const float> inverse_brightness);

    const IntegratorSettings& settings_;
    Window window_;
    GuidingField field_;
    std::vector<CellStatistics> statistics_{1};
    std::vector<Bucket> buckets_{TrainingSamples::bucket_count};
    std::vector<TrainingSamples> samples_;      // By unit.
    std::vector<PixelMoments> pixels_;          // From all training passes,
    std::vector<PixelMoments> first_, latest_;  // and from single ones.
    std::vector<float> sample_allocation_;
    float kept_fraction_ = 1;
    int passes_ = 0;
};

}  // namespace scrim
