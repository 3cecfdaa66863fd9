#include "tests/support/statistics.h"

namespace scrim {

void Estimate::add(double value) {
    sum_ += value;
    sum_of_squares_ += value * value;
    ++count_;
}

void Estimate::add_lanes(Float values) {
    for_each_lane(true, [&](int lane) { add(values[lane]); });
}

double Estimate::standard_error() const {
    return std::sqrt(std::max(sum_of_squares_ / count_ - square(mean()), 0.0) / (count_ - 1));
}

testing::AssertionResult Estimate::agrees_with(double truth, double allowed_bias) const {
    return testing::AssertionResult(std::abs(mean() - truth) <= 5 * standard_error() + allowed_bias)
           << mean() << " +- " << standard_error() << " against " << truth;
}

testing::AssertionResult Estimate::is_at_most(double limit, double allowed_bias) const {
    return testing::AssertionResult(mean() <= limit + 5 * standard_error() + allowed_bias)
           << mean() << " +- " << standard_error() << " against at most " << limit;
}

testing::AssertionResult passes_chi_square(const std::vector<double>& observed,
                                           const std::vector<double>& expected) {
    constexpr double least_expected = 10;
    double statistic = 0;
    double degrees = 1;
    double pooled_observed = 0;
    double pooled_expected = 0;
    size_t worst = 0;
    double worst_term = 0;
    for (size_t bin = 0; bin < observed.size(); ++bin) {
        if (expected[bin] < least_expected) {
            pooled_observed += observed[bin];
            pooled_expected += expected[bin];
            continue;
        }
        const double term = square(observed[bin] - expected[bin]) / expected[bin];
        if (term > worst_term) std::tie(worst, worst_term) = std::pair(bin, term);
        statistic += term;
        ++degrees;
    }
    statistic +=
        square(pooled_observed - pooled_expected) / std::max(pooled_expected, least_expected);

    // Wilson and Hilferty's cube root makes the statistic nearly normal.
    const double variance = 2 / (9 * degrees);
    const double z = (std::cbrt(statistic / degrees) - (1 - variance)) / std::sqrt(variance);
    return testing::AssertionResult(z < 4.75)
           << "z = " << z << "; bin " << worst << " has " << observed[worst] << " for "
           << expected[worst] << ", and the small bins " << pooled_observed << " for "
           << pooled_expected;
}

}  // namespace scrim
