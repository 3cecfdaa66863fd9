#pragma once

#include <gmock/gmock.h>

#include <vector>

#include "core/sampling/sobol.h"

namespace scrim {

/// Seeded numbers with no stratification, as the statistics below assume.
class Random {
public:
    explicit Random(uint32_t seed) : seed_(seed) {}

    Float next() {
        return to_unit_interval(hash(UInt(lane_index() + lane_count * draws_++), seed_));
    }
    Vec3 next3() { return {next(), next(), next()}; }

private:
    uint32_t seed_;
    int draws_ = 0;
};

/// The mean of independent values, with its standard error.
class Estimate {
public:
    void add(double value);
    void add_lanes(Float values);

    double mean() const { return sum_ / count_; }
    double standard_error() const;

    /// Within five standard errors and `allowed_bias`.
    testing::AssertionResult agrees_with(double truth, double allowed_bias = 1e-5) const;
    testing::AssertionResult is_at_most(double limit, double allowed_bias = 1e-5) const;

private:
    double sum_ = 0, sum_of_squares_ = 0, count_ = 0;
};

/// Pearson's test, with small bins pooled. A right sampler fails it about once in a million seeds.
testing::AssertionResult passes_chi_square(const std::vector<double>& observed,
                                           const std::vector<double>& expected);

}  // namespace scrim
