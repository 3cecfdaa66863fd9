#pragma once

#include "integrator/guiding/training_log.h"

namespace scrim {

/// The sums from which one cell's estimate is drawn. Each choice is made to lessen the squared
/// error of the picture relative to its brightness (Rath et al. 2020, "Variance-aware path
/// guiding").
class CellStatistics {
public:
    /// `inverse_brightness` is one over the brightness of the training sample's pixel.
    void add(const BounceSample& sample, float inverse_brightness);
    void add(const ShadowSample& sample, float inverse_brightness);

    /// Makes what is known count for less than what is to come.
    void age();

    /// The second moment that guiding has saved since then, with the probability estimated then.
    float guiding_gain() const { return guiding_gain_; }

    BasicCellEstimate<float> estimate() const;
    void fill(DirectionalQuadtree& directions) const;
    GuidingField::ClusterProbabilities cluster_probabilities() const;
    Portals::BasicShares<float> portal_shares() const;

    /// The deviation that each way of sampling the environment has to deal with.
    Portals::BasicShares<float> portal_deviations() const;

private:
    static constexpr std::array guiding_probabilities{0.F, 0.4F, 0.6F, 0.8F};

    /// Sums over one kind of shadow ray.
    struct Shadows {
        float count = 0, squared_unshadowed = 0, squared_arrived = 0;

        float visibility() const;
    };

    float best_guiding_probability() const;

    std::array<float, DirectionalQuadtree::bin_count> by_direction_{};
    std::array<float, guiding_probabilities.size()> by_guiding_probability_{};
    GuidingField::ClusterProbabilities by_cluster_{};
    Portals::BasicShares<float> by_portal_{};
    float guiding_probability_ = 0, guiding_gain_ = 0;
    float bounces_ = 0, lit_bounces_ = 0, work_ = 0;
    float squared_throughput_ = 0, light_ = 0, squared_light_ = 0;
    Shadows to_lights_, along_mirrors_;
    float direct_light_ = 0, sky_samples_ = 0;
};

}  // namespace scrim
