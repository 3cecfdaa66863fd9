#include <numeric>

#include "core/lanes/queue.h"
#include "core/math/table.h"
#include "core/math/transform.h"
#include "tests/support/statistics.h"

namespace scrim {
namespace {

TEST(Lanes, GatherFromTablesOfAnySize) {
    for (const int size : {1, 15, 16, 33, 100, 256, 257}) {
        std::vector<int32_t> table(size);
        std::iota(table.begin(), table.end(), 1000);
        for (int first = 0; first < size; ++first) {
            const Int index = min(lane_index() * 3 + first, size - 1);
            ASSERT_TRUE(all(gather(table, index) == index + 1000)) << size;
        }
    }
}

TEST(Lanes, QueuesKeepOnlyTheChosenLanesInOrder) {
    LaneQueue<Vec2> queue(1);  // So that it has to grow.
    const Float index(lane_index());
    queue.push({index, -index}, (lane_index() & 1) == 1);
    queue.push({index + lane_count, -index - lane_count}, (lane_index() & 1) == 1);
    EXPECT_EQ(queue.size(), lane_count);
    EXPECT_TRUE(all((queue.load(0).x == 2 * index + 1) & (queue.load(0).y == -2 * index - 1)));
}

TEST(Lanes, RowsComeBackInAnyOrder) {
    using Seven = std::array<Int, 7>;
    LaneRows<Seven> rows;
    rows.make_room(lane_count);
    Seven record;
    for (int word = 0; word < 7; ++word) record[word] = lane_index() * 10 + word;
    rows.store(0, record);
    const Int reversed = lane_count - 1 - lane_index();
    for (int word = 0; word < 7; ++word)
        EXPECT_TRUE(all(rows.gather(reversed)[word] == reversed * 10 + word));
}

TEST(Functions, MatchTheStandardLibrary) {
    for (int step = -200; step <= 200; ++step) {
        const float x = float(step) / 25;
        EXPECT_NEAR(sin_cos(x).sin[0], std::sin(x), 1e-6);
        EXPECT_NEAR(sin_cos(x).cos[0], std::cos(x), 1e-6);
        EXPECT_NEAR(atan2(Float(x), Float(-0.7F))[0], std::atan2(x, -0.7), 1e-6);
        EXPECT_NEAR(std::erf(inverse_erf(x / 8.01F)[0]), x / 8.01F, 1e-6);
    }
    EXPECT_EQ(atan2(Float(0), Float(0))[0], 0);
}

TEST(Table, ReproducesAMultilinearFunction) {
    std::vector<float> values;
    for (int z = 0; z < 2; ++z) {
        for (int x = 0; x < 5; ++x) values.push_back(node_position(x, 5) * (1 + 2 * float(z)));
    }
    const Table<3> table({5, 1, 2}, values);
    EXPECT_NEAR(table({0.3F, 0.9F, 0.25F})[0], 0.3 * 1.5, 1e-6);
    EXPECT_NEAR(table({7, 0, 1})[0], 3, 1e-6);
}

TEST(Transform, IsUndoneByItsInverse) {
    const Transform map =
        (translation({1, 2, 3}) * rotation({0.6, 0, 0.8}, 40) * scaling({2, -3, 0.5})).as<float>();
    EXPECT_LT(length(inverse(map).point(map.point({4, 5, 6})) - Vec3f(4, 5, 6)), 1e-5);
    EXPECT_FALSE(is_invertible(scaling({1, 0, 1}).as<float>()));
}

}  // namespace
}  // namespace scrim
