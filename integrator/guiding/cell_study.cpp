#include "integrator/guiding/cell_study.h"

#include <numeric>

namespace scrim {
namespace {

constexpr int map_side = DirectionMap::side;

/// With fewer reports of a kind, a cell says nothing about it.
constexpr float fewest_reports = 32;

/// One firefly must not decide everything.
float bounded(float relative_light) { return std::min(std::abs(relative_light), 1000.F); }

/// The bins in rows, with a border of their neighbours across the map's folds.
const auto bins_with_border = [] {
    std::array<std::array<int, map_side + 2>, map_side + 2> bins{};
    for (int row = 0; row < map_side + 2; ++row) {
        for (int column = 0; column < map_side + 2; ++column) {
            const int x = std::clamp(column - 1, 0, map_side - 1);
            const int y = std::clamp(row - 1, 0, map_side - 1);
            bins[row][column] = DirectionMap::bin_at(y == row - 1 ? x : map_side - 1 - x,
                                                     x == column - 1 ? y : map_side - 1 - y)[0];
        }
    }
    return bins;
}();

}  // namespace

void CellStudy::add(const BounceReport& report, float importance) {
    // As if roulette had let exactly one bounce go, and counted as often as it did.
    const float light = bounded(report.light * importance) * report.rate;
    const float throughput = report.throughput * importance;
    const float weight = 1 / report.rate;
    ++bounces_;
    work_ += report.work;
    squared_throughput_ += weight * square(throughput);
    if (light == 0) return;
    light_ += weight * light * throughput;
    squared_light_ += weight * square(light);
    if (report.pdf == 0 || report.matte_share == 0) return;

    ++lit_bounces_;
    const float moment = weight * square(light) * report.pdf;
    by_direction_[report.bin] += moment * report.matte_share;
    if (report.guide_pdf < 0) return;
    for (size_t index = 0; index < guided_shares.size(); ++index)
        by_guided_share_[index] += moment / mix(report.lobes_pdf, report.guide_pdf,
                                                guided_shares[index] * report.matte_share);
}

void CellStudy::add(const ShadowReport& report, float importance) {
    const float arrived = square(bounded(report.light * importance)) * report.rate;
    ++shadows_;
    squared_unshadowed_ += square(bounded(report.unshadowed * importance)) * report.rate;
    squared_arrived_ += arrived;
    by_cluster_[report.cluster] += arrived * report.cluster_share;
}

void CellStudy::age() {
    for (float& sum : by_guided_share_) sum *= 0.5F;
    for (float* sum :
         {&squared_throughput_, &light_, &squared_light_, &squared_unshadowed_, &squared_arrived_})
        *sum *= 0.5F;
}

/// Judged by samples that the map had not seen, since any map flatters those that it was made from.
float CellStudy::best_guided_share() const {
    if (lit_bounces_ < fewest_reports) return 0;
    if (by_guided_share_[0] == 0) return 0.5F;
    size_t best = 0;
    // Guiding takes time, and disturbs the strata.
    const auto cost = [&](size_t index) {
        return by_guided_share_[index] * (1 + 0.2F * guided_shares[index]);
    };
    for (size_t index = 1; index < guided_shares.size(); ++index) {
        if (cost(index) < cost(best)) best = index;
    }
    return guided_shares[best];
}

BasicAdvice<float> CellStudy::advice() const {
    BasicAdvice<float> advice{.guided_share = best_guided_share()};
    if (bounces_ >= fewest_reports && squared_throughput_ > 0) {
        const float moment = squared_light_ / squared_throughput_;
        const float work = work_ / bounces_;
        advice.worth = std::sqrt(moment / work);
        advice.spread =
            std::sqrt(std::max(moment - square(light_ / squared_throughput_), 0.F) / work);
    }
    if (shadows_ >= fewest_reports && squared_unshadowed_ > 0)
        advice.visibility =
            std::sqrt(std::min(squared_arrived_ / squared_unshadowed_ + 2 / shadows_, 1.F));
    return advice;
}

/// Blurred, since light moves across the map as the point moves through the box, and more so while
/// it is sparse.
void CellStudy::describe(DirectionMap& directions) const {
    const float beside = 0.03F + 0.3F / (1 + lit_bounces_ / 300.F);
    const float floor = 1e-30F + 0.002F * std::reduce(by_direction_.begin(), by_direction_.end()) /
                                     DirectionMap::bin_count;
    std::array<float, DirectionMap::bin_count> weights{};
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

Knowledge::LightShares CellStudy::light_shares() const {
    Knowledge::LightShares shares{};
    std::ranges::transform(by_cluster_, shares.begin(), [](float sum) { return std::sqrt(sum); });
    const float total = std::reduce(shares.begin(), shares.end());
    // What is left goes by the tree's own guess, so that no light is ever ruled out.
    const float trust = 0.9F * shadows_ / (shadows_ + fewest_reports);
    for (float& share : shares) share = total > 0 ? trust * share / total : 0;
    return shares;
}

}  // namespace scrim
