#include "integrator/path/path_column.h"

#include <gtest/gtest.h>

namespace scrim {
namespace {

TEST(PathColumns, OneForkCopiesEveryColumn) {
    PathColumns columns;
    PathColumn<Int> numbers(columns, 7);
    columns.reset(lane_count);
    PathColumn<Float> weights(columns, 0.5F);  // It joins late, and has its rows all the same.
    numbers.set(2, 42);

    const Int forks = columns.fork(lane_index(), (lane_index() == 1) | (lane_index() == 2));
    EXPECT_EQ(forks[0], 0);
    EXPECT_GE(forks[1], lane_count);
    EXPECT_EQ(numbers.at(forks[1]), 7);
    EXPECT_EQ(numbers.at(forks[2]), 42);
    EXPECT_EQ(weights.at(forks[2]), 0.5F);

    numbers.set(forks[2], 43);
    EXPECT_EQ(numbers.at(2), 42);
    EXPECT_EQ(columns.camera_path_of(columns.fork(forks, lane_index() == 2)[2]), 2);

    columns.reset(lane_count);
    EXPECT_EQ(numbers.at(2), 7);
}

TEST(PathColumns, CheckedBuildsCatchAnIdWithNoRow) {
    if (!is_checked_build) GTEST_SKIP() << "needs SCRIM_CHECKED";
    PathColumns columns;
    const PathColumn<Int> numbers(columns, 0);
    columns.reset(1);
    EXPECT_THROW(numbers.at(1000), std::logic_error);
}

}  // namespace

}  // namespace scrim
