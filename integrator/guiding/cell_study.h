#pragma once

#include "integrator/guiding/logbook.h"

namespace scrim {

/// The sums from which one cell's advice is drawn. Each choice is made to lessen the squared error
/// of the picture relative to its brightness (Rath et al. 2020, "Variance-aware path guiding").
class CellStudy {
public:
    /// `importance` is one over the brightness of the report's pixel.
    void add(const BounceReport& report, float importance);
    void add(const ShadowReport& report, float importance);

    /// Makes what is known count for less than what is to come.
    void age();

    BasicAdvice<float> advice() const;
    void describe(DirectionMap& directions) const;
    Knowledge::LightShares light_shares() const;

private:
    static constexpr std::array guided_shares{0.F, 0.4F, 0.6F, 0.8F};

    float best_guided_share() const;

    std::array<float, DirectionMap::bin_count> by_direction_{};
    std::array<float, guided_shares.size()> by_guided_share_{};
    Knowledge::LightShares by_cluster_{};
    float bounces_ = 0, lit_bounces_ = 0, work_ = 0;
    float squared_throughput_ = 0, light_ = 0, squared_light_ = 0;
    float shadows_ = 0, squared_unshadowed_ = 0, squared_arrived_ = 0;
};

}  // namespace scrim
