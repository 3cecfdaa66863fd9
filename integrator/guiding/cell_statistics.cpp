#include "integrator/guiding/cell_statistics.h"

#include <numeric>

#include "integrator/path/path_hooks.h"

namespace scrim {
namespace {

constexpr int map_side = DirectionalQuadtree::side;

/// With fewer training samples of a kind, a cell says nothing about it.
constexpr float fewest_samples = 32;

/// One firefly must not decide everything.
float bounded(float relative_light) { return std::min(std::abs(relative_light), 1000.F); }

template <size_t Size>
std::array<float, Size> roots_of(std::array<float, Size> moments) {
    for (float& moment : moments) moment = std::sqrt(moment);
    return moments;
}

/// The probabilities of some ways to sample that give the least second moment, from each way's part
/// of that moment times the probability that it had. They sum to less than 1. What is left goes by
/// a guess, so that no way is ever ruled out.
template <size_t Size>
std::array<float, Size> best_shares(const std::array<float, Size>& moments, float samples) {
    std::array<float, Size> shares = roots_of(moments);
    const float total = std::reduce(shares.begin(), shares.end());
    const float trust = 0.9F * samples / (samples + fewest_samples);
    for (float& share : shares) share = total > 0 ? trust * share / total : 0;
    return shares;
}

/// The bins in rows, with a border of their neighbours across the map's folds.
const auto bins_with_border = [] {
    std::array<std::array<int, map_side + 2>, map_side + 2> bins{};
    for (int row = 0; row < map_side + 2; ++row) {
        for (int column = 0; column < map_side + 2; ++column) {
            const int x = std::clamp(column - 1, 0, map_side - 1);
            const int y = std::clamp(row - 1, 0, map_side - 1);
            bins[row][column] = DirectionalQuadtree::bin_at(
                y == row - 1 ? x : map_side - 1 - x, x == column - 1 ? y : map_side - 1 - y)[0];
        }
    }
    return bins;
}();

}  // namespace

void CellStatistics::add(const BounceSample& sample, float inverse_brightness) {
    // As if Russian roulette had let exactly one bounce go, and counted as often as it did.
    const float light = bounded(sample.light * inverse_brightness) * sample.rate;
    const float throughput = sample.throughput * inverse_brightness;
    const float weight = 1 / sample.rate;
    ++bounces_;
    work_ += sample.work;
    squared_throughput_ += weight * square(throughput);
    if (light == 0) return;
    light_ += weight * light * throughput;
    squared_light_ += weight * square(light);
    if (sample.pdf == 0 || sample.diffuse_fraction == 0) return;

    ++lit_bounces_;
    const float moment = weight * square(light) * sample.pdf;
    by_direction_[sample.bin] += moment * sample.diffuse_fraction;
    if (sample.guide_pdf < 0) return;
    const auto moment_with = [&](float probability) {
        return moment /
               mix(sample.bsdf_pdf, sample.guide_pdf, probability * sample.diffuse_fraction);
    };
    for (size_t index = 0; index < guiding_probabilities.size(); ++index)
        by_guiding_probability_[index] += moment_with(guiding_probabilities[index]);
    guiding_gain_ += moment_with(0) - moment_with(guiding_probability_);
}

void CellStatistics::add(const ShadowSample& sample, float inverse_brightness) {
    if (sample.cluster == to_light_subpath) return;
    const float light = bounded(sample.light * inverse_brightness);
    const float arrived = square(light) * sample.rate;
    Shadows& kind = sample.cluster == along_mirror ? along_mirrors_ : to_lights_;
    ++kind.count;
    kind.squared_unshadowed +=
        square(bounded(sample.unshadowed * inverse_brightness)) * sample.rate;
    kind.squared_arrived += arrived;
    if (sample.cluster == along_mirror) return;
    direct_light_ += light * sample.throughput * inverse_brightness;
    by_cluster_[sample.cluster] += arrived * sample.cluster_probability;
    if (sample.portal < 0) return;
    ++sky_samples_;
    by_portal_[sample.portal] += arrived * sample.portal_probability;
}

float CellStatistics::Shadows::visibility() const {
    if (count < fewest_samples || squared_unshadowed <= 0) return 1;
    return std::sqrt(std::min(squared_arrived / squared_unshadowed + 2 / count, 1.F));
}

void CellStatistics::age() {
    guiding_probability_ = best_guiding_probability();
    guiding_gain_ = 0;
    for (float& sum : by_guiding_probability_) sum *= 0.5F;
    for (float* sum : {&squared_throughput_, &light_, &squared_light_, &direct_light_,
                       &to_lights_.squared_unshadowed, &to_lights_.squared_arrived,
                       &along_mirrors_.squared_unshadowed, &along_mirrors_.squared_arrived})
        *sum *= 0.5F;
}

/// Judged by samples that the quadtree had not seen, since any fit flatters those that it was made
/// from.
float CellStatistics::best_guiding_probability() const {
    if (lit_bounces_ < fewest_samples) return 0;
    if (by_guiding_probability_[0] == 0) return 0.5F;
    size_t best = 0;
    // Guiding takes time, and disturbs the strata.
    const auto cost = [&](size_t index) {
        return by_guiding_probability_[index] * (1 + 0.15F * guiding_probabilities[index]);
    };
    for (size_t index = 1; index < guiding_probabilities.size(); ++index) {
        if (cost(index) < cost(best)) best = index;
    }
    return guiding_probabilities[best];
}

BasicCellEstimate<float> CellStatistics::estimate() const {
    BasicCellEstimate<float> estimate{.guiding_probability = best_guiding_probability(),
                                      .visibility = to_lights_.visibility(),
                                      .mirror_visibility = along_mirrors_.visibility()};
    if (bounces_ >= fewest_samples && squared_throughput_ > 0) {
        const float moment = squared_light_ / squared_throughput_;
        const float work = work_ / bounces_;
        estimate.rms_radiance = std::sqrt(moment / work);
        estimate.deviation =
            std::sqrt(std::max(moment - square(light_ / squared_throughput_), 0.F) / work);
        const float light_variance = to_lights_.squared_arrived / squared_throughput_ -
                                     square(direct_light_ / squared_throughput_);
        estimate.light_deviation = std::sqrt(std::max(light_variance, 0.F));
    }
    return estimate;
}

/// Blurred, since light moves across the map as the point moves through the voxel, and more so
/// while it is sparse.
void CellStatistics::fill(DirectionalQuadtree& directions) const {
    const float beside = 0.03F + 0.3F / (1 + lit_bounces_ / 300.F);
    const float floor = 1e-30F + 0.002F * std::reduce(by_direction_.begin(), by_direction_.end()) /
                                     DirectionalQuadtree::bin_count;
    std::array<float, DirectionalQuadtree::bin_count> weights{};
    for (int row = 1; row <= map_side; ++row) {
        for (int column = 1; column <= map_side; ++column) {
            const auto at = [&](int down, int right) {
                return by_direction_[bins_with_border[row + down][column + right]];
            };
            const float sum =
                at(0, 0) + beside * (at(-1, 0) + at(1, 0) + at(0, -1) + at(0, 1) +
                                     beside * (at(-1, -1) + at(-1, 1) + at(1, -1) + at(1, 1)));
            weights[bins_with_border[row][column]] = std::sqrt(sum + floor);
        }
    }
    directions.set(weights);
}

GuidingField::ClusterProbabilities CellStatistics::cluster_probabilities() const {
    return best_shares(by_cluster_, to_lights_.count);
}

Portals::BasicShares<float> CellStatistics::portal_shares() const {
    return best_shares(by_portal_, sky_samples_);
}

Portals::BasicShares<float> CellStatistics::portal_deviations() const {
    return roots_of(by_portal_);
}

}  // namespace scrim
