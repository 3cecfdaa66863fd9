#include "core/sampling/warp.h"
#include "tests/support/workspace.h"

namespace scrim {
namespace {

/// Every kind of primitive that brute force tests, and few enough for it at four lanes.
std::string assorted_shapes() {
    const auto at = [](const std::string& place) {
        return to_world("<rotate x='0.6' y='0.8' angle='31'/><translate value='" + place + "'/>");
    };
    return shape("cube", at("1,1,0")) + shape("rectangle", at("0,0,1.5")) +
           shape("sphere", at("-1,1,0")) + shape("disk", at("0,0,-1.5")) +
           shape("cylinder", at("-1,-1,0")) +
           shape("obj", at("1,-1,0") + text("filename", "kite.obj"));
}

TEST(Accelerators, FindTheSameHits) {
    const Workspace workspace;
    workspace.write("kite.obj",
                    "v -1 0 0\nv 0 -1 0\nv 2 0 0\nv 0 1 0\nv 0 0 1\nf 1 2 3\nf 1 3 4\nf 1 3 5\n");
    const std::string scene =
        path_tracer() + camera_at("0,0,9", 40) + emitter("constant") + assorted_shapes();
    const Shot few = workspace.load(scene), embree = workspace.load(scene + forcing_embree);
    ASSERT_TRUE(BruteForce::suits(few.scene.geometry()));
    ASSERT_FALSE(BruteForce::suits(embree.scene.geometry()));

    constexpr int rays = 100'000;
    Random random(1);
    std::array<int, 6> hits_on_shape{};
    int disagreements = 0;
    for (int drawn = 0; drawn < rays; drawn += lane_count) {
        const Ray ray{random.next3() * 4 - Vec3(2, 2, 2), square_to_sphere(random.next3().xy()),
                      random.next() * 6, 0};
        const Mask active = random.next() < 0.9F;
        const Hit a = few.scene.accelerator().intersect(ray, active);
        const Hit b = embree.scene.accelerator().intersect(ray, active);
        const Mask is_hit = a.shape >= 0;
        const Mask is_same_point =
            (a.primitive == b.primitive) & (abs(a.distance - b.distance) < 1e-3F) &
            (abs(a.local.x - b.local.x) + abs(a.local.y - b.local.y) < 1e-3F);
        disagreements += count((a.shape != b.shape) | (is_hit & ~is_same_point));
        for (const Shot* shot : {&few, &embree})
            disagreements += count(shot->scene.accelerator().is_occluded(ray, active) ^ is_hit);
        ASSERT_TRUE(none(is_hit & ~active));
        for_each_lane(is_hit, [&](int lane) { ++hits_on_shape[a.shape[lane]]; });
    }
    // Rounding decides for rays within a few floats of an edge: about one in a million.
    EXPECT_LE(disagreements, 4);
    EXPECT_THAT(hits_on_shape, testing::Each(testing::Gt(rays / 100)));
}

}  // namespace
}  // namespace scrim
