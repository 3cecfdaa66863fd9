#include "tests/support/statistics.h"

namespace scrim {
namespace {

testing::AssertionResult judge(double excess, double margin, double truth, double precision) {
    if (!(margin <= precision * (truth == 0 ? 1 : std::abs(truth)))) {
        return testing::AssertionFailure() << "too noisy for a precision of " << precision
                                           << ", with a margin of " << margin << ": ";
    }
    return testing::AssertionResult(excess <= margin);
}

}  // namespace

double critical_value(double degrees_of_freedom, int comparisons) {
    // The normal tail beyond this is at most 1 / comparisons of that beyond 4.055.
    const double z = std::sqrt(square(4.055) + 2 * std::log(comparisons));
    // Wallace 1959, "Bounds on normal approximations to Student's and the chi-square
    // distributions", inverted.
    const double n = degrees_of_freedom;
    return std::max(5.0, std::sqrt(n * std::expm1(square(z * (8 * n + 3) / (8 * n + 1)) / n)));
}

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

Estimate Estimate::scaled(double factor, double offset) const {
    Estimate result = *this;
    result.sum_ = factor * sum_ + offset * count_;
    result.sum_of_squares_ =
        square(factor) * sum_of_squares_ + 2 * factor * offset * sum_ + square(offset) * count_;
    return result;
}

testing::AssertionResult Estimate::agrees_with(double truth, double allowed_bias, double precision,
                                               int comparisons) const {
    const double margin = critical_value(count_ - 1, comparisons) * standard_error();
    return judge(std::abs(mean() - truth) - allowed_bias, margin, truth, precision)
           << mean() << " +- " << standard_error() << " against " << truth;
}

testing::AssertionResult Estimate::agrees_with(const Estimate& other, double allowed_bias,
                                               double precision, int comparisons) const {
    const double own = square(standard_error()), theirs = square(other.standard_error());
    const double degrees =
        square(own + theirs) / (square(own) / (count_ - 1) + square(theirs) / (other.count_ - 1));
    const double margin =
        own + theirs == 0 ? 0 : critical_value(degrees, comparisons) * std::sqrt(own + theirs);
    return judge(std::abs(mean() - other.mean()) - allowed_bias, margin, other.mean(), precision)
           << mean() << " +- " << standard_error() << " against " << other.mean() << " +- "
           << other.standard_error();
}

testing::AssertionResult Estimate::is_at_most(double limit, double allowed_bias,
                                              double precision) const {
    const double margin = critical_value(count_ - 1) * standard_error();
    return judge(mean() - limit - allowed_bias, margin, limit, precision)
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
