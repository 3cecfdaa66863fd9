// The assertions that other tests rely on must be able to fail.
#include "tests/support/statistics.h"

namespace scrim {
namespace {

/// Its standard error is `deviation / sqrt(count - 1)`.
Estimate alternating(double mean, double deviation, int count) {
    Estimate estimate;
    for (int index = 0; index < count; ++index)
        estimate.add(mean + (index % 2 == 0 ? deviation : -deviation));
    return estimate;
}

TEST(Statistics, CriticalValuesAreStudentsQuantiles) {
    // From SciPy's t.isf(2.5e-5 / comparisons, degrees).
    EXPECT_NEAR(critical_value(9), 7.215, 0.2);
    EXPECT_NEAR(critical_value(15), 5.607, 0.2);
    EXPECT_NEAR(critical_value(23, 30), 6.374, 0.2);
    EXPECT_EQ(critical_value(1000), 5);
}

TEST(Statistics, AFireflyCannotHideABias) {
    Estimate estimate = alternating(1.05, 0.001, 24);
    EXPECT_FALSE(estimate.agrees_with(1));
    estimate.add(100);
    EXPECT_FALSE(estimate.agrees_with(1));
    EXPECT_FALSE(estimate.is_at_most(1));
    EXPECT_FALSE(alternating(1, 0.001, 24).agrees_with(estimate));
    EXPECT_TRUE(estimate.agrees_with(1, 0, infinity));
}

TEST(Statistics, WelchsTestAddsTheVariances) {
    // The errors are 0.0003 and 0.0004, so the margin is 5 times 0.0005.
    const Estimate reference = alternating(1, 0.0003 * 33, 1090);
    EXPECT_TRUE(alternating(1.0024, 0.0004 * 33, 1090).agrees_with(reference, 0));
    EXPECT_FALSE(alternating(1.0026, 0.0004 * 33, 1090).agrees_with(reference, 0));
}

TEST(Statistics, ScalingMovesTheMeanAndTheError) {
    const Estimate scaled = alternating(2, 3, 10).scaled(-0.5, 4);
    EXPECT_DOUBLE_EQ(scaled.mean(), 3);
    EXPECT_DOUBLE_EQ(scaled.standard_error(), 0.5);
}

}  // namespace
}  // namespace scrim
