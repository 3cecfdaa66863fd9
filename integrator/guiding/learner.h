#pragma once

#include "integrator/guiding/cell_study.h"
#include "integrator/guiding/pixel_study.h"

namespace scrim {

/// Turns the logbooks of a pass into knowledge for the next. The result does not depend on the
/// threads.
class Learner {
public:
    explicit Learner(const Shot& shot);

    const Knowledge& knowledge() const { return knowledge_; }

    /// By pixel. Empty until the last lesson.
    std::span<const float> efforts() const { return efforts_; }

    /// False once the lessons have shown that they do not pay.
    bool is_interested() const { return knowledge_.is_worth_using; }

    void start_pass(const Pass& pass, size_t unit_count);

    /// Threads may call this at once, for different units.
    void take(size_t index, const WorkUnit& unit, Logbook& logbook);

    void finish_pass(bool is_last_lesson);

private:
    struct Shard {
        std::vector<int> visits = std::vector<int>(Grid::slot_count / Reports::shard_count);
        std::vector<int> newcomers;  // Slots that have earned a cell.
        std::vector<int> cells;
    };

    bool has_paid(const PixelStudy& pixels, bool is_last_lesson) const;
    void count_visits(int shard);
    void open_cells();
    void study(int shard, std::span<const float> importance);

    const IntegratorSettings& settings_;
    Window window_;
    Knowledge knowledge_;
    std::vector<CellStudy> studies_{1};
    std::vector<Shard> shards_{Reports::shard_count};
    std::vector<Reports> reports_;             // By unit.
    std::vector<PixelReport> pixels_;          // From all lessons,
    std::vector<PixelReport> first_, latest_;  // and from single ones.
    std::vector<float> efforts_;
    float reported_share_ = 1;
    int lessons_ = 0;
};

}  // namespace scrim
