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

inline constexpr double default_bias = 1e-5;
inline constexpr double default_precision = 0.02;

/// How many standard errors a mean may be off: five, or Student's t if that is more. Noise then
/// fails at most one in 20,000 sets of this many comparisons.
double critical_value(double degrees_of_freedom, int comparisons = 1);

/// The mean of independent values, with its standard error.
class Estimate {
public:
    void add(double value);
    void add_lanes(Float values);

    double mean() const { return sum_ / count_; }
    double standard_error() const;

    /// That of `factor * value + offset`.
    Estimate scaled(double factor, double offset = 0) const;

    /// Student's t-test, with `allowed_bias` added to the margin. It also fails if the margin for
    /// noise is above `precision` times the truth (or 1, for a truth of 0), so noise cannot help it
    /// pass. `comparisons` is how many such tests are made together.
    testing::AssertionResult agrees_with(double truth, double allowed_bias = default_bias,
                                         double precision = default_precision,
                                         int comparisons = 1) const;

    /// The same by Welch's test.
    testing::AssertionResult agrees_with(const Estimate& other, double allowed_bias = default_bias,
                                         double precision = default_precision,
                                         int comparisons = 1) const;

    testing::AssertionResult is_at_most(double limit, double allowed_bias = default_bias,
                                        double precision = default_precision) const;

private:
    double sum_ = 0, sum_of_squares_ = 0, count_ = 0;
};

/// Pearson's test, with small bins pooled. A right sampler fails it about once in a million seeds.
testing::AssertionResult passes_chi_square(const std::vector<double>& observed,
                                           const std::vector<double>& expected);

}  // namespace scrim
