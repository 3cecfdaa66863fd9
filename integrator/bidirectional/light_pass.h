#pragma once

#include <tbb/enumerable_thread_specific.h>

#include "integrator/bidirectional/light_tracer.h"

namespace scrim {

/// The light paths of one pass. They are traced in units, whose results are joined in order, so
/// they do not depend on the threads. The camera paths then only read them.
class LightPass {
public:
    /// A pilot `keeps_records` in place of splats. All arguments must outlive it.
    LightPass(const Shot& shot, const Sensor& sensor, const AovLayout& layout,
              const LightPathPlan& plan, bool keeps_records = false);

    void begin(const SampleRange& samples);

    /// Returns whether all are traced. After a pause it goes on where it was.
    bool trace(const std::function<bool()>& should_pause);

    const PassSetup& setup() const { return setup_; }
    const LightPathPlan& plan() const { return plan_; }
    const LpeSuffixes& suffixes() const { return suffixes_; }
    const SplatImage& splats() const { return splats_; }
    const PhotonMap& photons() const { return photons_; }
    const VertexPool& pool() const { return pool_; }

    /// The number of light paths whose vertices are in the pool.
    int pooled_paths() const;

    const LaneQueue<PathRecord>& records() const { return records_; }
    const LaneQueue<Vec3>& delta_points() const { return delta_points_; }

    /// Of all passes so far.
    const LightUnit::Counts& counts() const { return counts_; }

private:
    int unit_count() const;
    int pooled_units() const;
    void trace_unit(int number, LightUnit& unit);
    void collect(std::span<LightUnit> units);

    const Shot& shot_;
    const Sensor& sensor_;
    const LightPathPlan& plan_;
    bool keeps_records_;
    LpeSuffixes suffixes_;
    PassSetup setup_;
    int next_unit_ = 0;
    tbb::enumerable_thread_specific<LightTracer> tracers_;
    std::vector<LightUnit> units_;
    SplatImage splats_;
    PhotonMap photons_;
    VertexPool pool_;
    LaneQueue<PathRecord> records_{lane_count};
    LaneQueue<Vec3> delta_points_{lane_count};
    LightUnit::Counts counts_;
};

}  // namespace scrim
