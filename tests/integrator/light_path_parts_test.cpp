// The weights and the stores of light paths, each alone.
#include <atomic>

#include "core/io/archive.h"
#include "integrator/bidirectional/bidirectional_integrator.h"
#include "integrator/bidirectional/light_pass.h"
#include "integrator/frame/render.h"
#include "integrator/path/path_integrator.h"
#include "tests/support/workspace.h"

namespace scrim {
namespace {

/// A path in each lane. Vertices count from the camera, and edge n arrives at vertex n. The last
/// edge ends on the light.
struct RandomPath {
    RandomPath(Random& random, int length) {
        const auto any_size = [&] { return exp(6 * random.next() - 3); };
        const auto or_zero = [&](Float value) { return where(random.next() < 0.75F, value); };
        for (int vertex = 0; vertex < length; ++vertex) {
            const Float pdf = or_zero(5 * any_size());
            vertices.push_back({pdf, where(pdf > 0, any_size()),
                                where(pdf > 0, or_zero(any_size())), where(pdf > 0, any_size())});
            squared_lengths.push_back(any_size());
        }
        emitted = {.emission = any_size(), .path_tracing = or_zero(any_size()), .edge = any_size()};
    }

    /// Up to and with this vertex.
    CameraSums from_camera(int last) const {
        CameraSums sums;
        for (int vertex = 0; vertex <= last; ++vertex)
            sums = sums.after(vertices[vertex], squared_lengths[vertex]);
        return sums;
    }

    /// As it arrives at this vertex.
    LightSums from_light(int next) const {
        LightSums sums = emitted;
        for (int vertex = int(vertices.size()) - 1; vertex > next; --vertex) {
            sums = sums.after(vertices[vertex]);
            sums.edge *= squared_lengths[vertex];
        }
        return sums;
    }

    std::vector<VertexDensities> vertices;
    std::vector<Float> squared_lengths;
    LightSums emitted;
};

/// Each technique weighs the path from its own two subpaths, as it does in a render.
TEST(LightPathWeights, SumToOne) {
    Random random(1);
    std::array<int, 4> leads{};  // How often each kind has most of the weight.
    for (int trial = 0; trial < 4096 / lane_count; ++trial) {
        const int length = 2 + trial % 5, last = length - 1;
        const RandomPath path(random, length);
        std::array<Float, 4> kinds{0, 0, 0, 0};
        const Densities traced = densities_of(path.from_camera(last), path.from_light(last));
        kinds[0] = traced.path_tracing_weight();
        for (int vertex = 0; vertex < last; ++vertex) {
            const CameraSums camera = path.from_camera(vertex);
            const LightSums light = path.from_light(vertex);
            const Densities densities = densities_of(camera, light);
            if (vertex == 0) kinds[1] = densities.weight_of(densities.lens, densities.lens);
            kinds[2] += densities.weight_of(light.emission * light.across(camera.pdf),
                                            densities.connections);
            kinds[3] +=
                where(light.is(LightSums::caustic),
                      densities.weight_of(light.emission * camera.last_merge, densities.merges));
        }
        for (int lane = 0; lane < lane_count; ++lane)
            ASSERT_NEAR((kinds[0] + kinds[1] + kinds[2] + kinds[3])[lane], 1, 1e-5) << trial;
        for (size_t kind = 0; kind < kinds.size(); ++kind) leads[kind] += count(kinds[kind] > 0.5F);
        ASSERT_TRUE(none((traced.path_tracing == 0) & (kinds[0] > 1e-5F) & (kinds[0] < 1)));
    }
    EXPECT_THAT(leads, testing::Each(testing::Gt(40)));
}

TEST(ThinnedQueue, KeepsToItsLimitAndKeepsTheFlux) {
    struct Packet {
        Float flux;
    };
    Estimate total;
    for (uint32_t seed = 0; seed < 256; ++seed) {
        ThinnedQueue<Packet> queue;
        queue.reset(500, hash(UInt(seed))[0]);
        for (int first = 0; first < 4096; first += lane_count) {
            queue.push({Float(lane_index() + first)}, true);
            ASSERT_LE(queue.records().size(), 500);
        }
        double sum = 0;
        queue.records().for_each_batch([&](const Packet& packet, Mask active) {
            for_each_lane(active, [&](int lane) { sum += packet.flux[lane]; });
        });
        total.add(sum);
    }
    EXPECT_TRUE(total.agrees_with(4096 * 4095 / 2.0, default_bias, 0.03));
}

Shot glass_in_a_white_room(int side, int samples) {
    return Workspace().load(
        path_tracer() +
        plugin("sensor", "perspective",
               to_world("<translate z='-0.9'/>") + film(side, side) +
                   plugin("sampler", "sobol", integer("sample_count", samples))) +
        shape("cube", bsdf("twosided", bsdf("diffuse", number("reflectance", 0.8)))) +
        shape("sphere", number("radius", 0.2) + bsdf("dielectric")) + emitter("point"));
}

TEST(LightPass, StoresNoMoreThanItsCaps) {
    const Shot shot = glass_in_a_white_room(128, 64);
    LightPathPlan plan(shot);
    plan.choice = {1, true, true};
    const AovLayout layout = AovLayout::beauty_alone(shot);
    LightPass pass(shot, shot.sensor, layout, plan);
    pass.begin({0, 64});
    ASSERT_TRUE(pass.trace([] { return false; }));
    EXPECT_GT(pass.counts().photons, PhotonMap::capacity);
    EXPECT_THAT(pass.photons().size(), testing::AllOf(testing::Gt(PhotonMap::capacity / 4),
                                                      testing::Le(PhotonMap::capacity)));
    EXPECT_THAT(pass.pool().size(), testing::AllOf(testing::Gt(VertexPool::capacity / 4),
                                                   testing::Le(VertexPool::capacity)));
}

/// A checkpoint may have been made with longer passes, and so with smaller tiles.
TEST(LightPass, ShorterPassesGoOnFromLongerOnes) {
    Shot shot = glass_in_a_white_room(64, 32);
    shot.settings.max_depth = 1;
    const auto frame_with = [&](float photons_per_path) {
        LightPathPlan plan(shot);
        plan.choice = {0.01F, false, true};
        plan.photons_per_path = photons_per_path;
        return std::make_unique<FrameRender>(
            shot, with_light_paths(shot, make_path_integrator(shot), plan), RenderObserver());
    };
    const auto first = frame_with(0), second = frame_with(1e6);
    std::atomic<int> questions = 0;
    ASSERT_FALSE(first->run([&] { return ++questions > 6; }));
    Archive writer;
    first->archive(writer);
    const std::string saved = std::move(writer).written();
    Archive reader(saved);
    second->archive(reader);
    ASSERT_TRUE(second->run([] { return false; }));
    EXPECT_GT(first->counts().samples, 0);
    EXPECT_EQ(first->counts().samples + second->counts().samples, 64 * 64 * 32);
}

}  // namespace
}  // namespace scrim
