#include "integrator/replay/replay.h"

#include <set>
#include <sstream>

#include "apps/cli/print_path_log.h"
#include "integrator/frame/render.h"
#include "tests/support/image_files.h"
#include "tests/support/workspace.h"

namespace scrim {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

std::string replayed_view(int side, int samples, const std::string& filter = "box",
                          const std::string& film_body = "") {
    return plugin("sensor", "perspective",
                  number("fov", 80) +
                      to_world("<lookat origin='0,0,0.9' target='0,-0.2,0' up='0,1,0'/>") +
                      film(side, side, filter, film_body) +
                      plugin("sampler", "independent", integer("sample_count", samples)));
}

std::string small_ball(const std::string& place, const std::string& body) {
    return shape("sphere",
                 to_world("<scale value='0.2'/><translate value='" + place + "'/>") + body);
}

/// Lit by a patch of its ceiling, which makes guiding pay.
std::string indirectly_lit_room() {
    return shape("cube", bsdf("twosided", bsdf("diffuse", rgb("reflectance", "0.5, 0.45, 0.4")))) +
           shape("rectangle",
                 to_world("<scale value='0.1'/><rotate x='1' angle='-90'/><translate x='0.5' "
                          "y='0.7' z='-0.4'/>") +
                     emitter("area", number("radiance", 50)));
}

/// A cut-out, glass, fog and skin, side by side.
std::string mixed_things() {
    return small_ball("-0.6,-0.2,0", bsdf("mask", bsdf("diffuse"))) +
           small_ball("-0.2,-0.2,0", bsdf("dielectric")) +
           small_ball("0.2,-0.2,0", bsdf("null") + "<medium type='homogeneous' name='interior'>" +
                                        number("sigma_t", 5) + "</medium>") +
           small_ball("0.6,-0.2,0", bsdf("al_surface", number("sss_mix", 1)));
}

/// What the replays of some pixels have shown.
struct Replayed {
    std::set<VertexKind> kinds;
    std::set<PathEnd> ends;
    std::set<int> sample_counts;
    bool has_negative_weight = false;
};

void expect_every_branch_to_end(const PathLog& path, Replayed& seen) {
    std::vector<int> children(path.vertices.size());
    for (const PathLog::Vertex& vertex : path.vertices) {
        if (vertex.parent >= 0 && vertex.kind != VertexKind::split) ++children[vertex.parent];
        seen.kinds.insert(vertex.kind);
        seen.ends.insert(vertex.end);
    }
    for (size_t index = 0; index < children.size(); ++index)
        EXPECT_EQ(children[index], path.vertices[index].end == PathEnd::none ? 1 : 0);
}

/// For every `step`th pixel of the crop's middle row.
Replayed expect_replays_to_match(const Shot& shot, int step) {
    const Image image = render_image(shot);
    const Window& crop = image.window;
    Replayed seen;
    for (int column = step / 2; column < crop.width; column += step) {
        const int row = crop.height / 2;
        const std::vector<PathLog> paths = replay_pixel(shot, crop.x + column, crop.y + row);
        double weights = 0;
        std::array<double, 3> sum{}, size{};
        for (const PathLog& path : paths) {
            weights += path.weight;
            seen.has_negative_weight |= path.weight < 0;
            for (int channel = 0; channel < 3; ++channel) {
                sum[channel] += path.weight * path.radiance[channel];
                size[channel] += std::abs(path.weight * path.radiance[channel]);
            }
            expect_every_branch_to_end(path, seen);
        }
        EXPECT_NEAR(weights, 1, 1e-6);
        EXPECT_GT(size[1], 0);
        for (int channel = 0; channel < 3; ++channel)
            EXPECT_NEAR(sum[channel], image.pixel(size_t(row) * crop.width + column)[channel],
                        1e-5 * size[channel]);
        seen.sample_counts.insert(int(paths.size()));
    }
    return seen;
}

TEST(Replay, SamplesAverageToTheirPixelThroughEveryKindOfVertex) {
    const Shot shot =
        Workspace().load(plugin("integrator", "volpath", integer("max_depth", 6)) +
                         replayed_view(16, 200) + mixed_things() + emitter("constant"));
    const Replayed seen = expect_replays_to_match(shot, 1);
    EXPECT_THAT(seen.kinds, testing::IsSupersetOf({VertexKind::surface, VertexKind::medium,
                                                   VertexKind::subsurface_exit, VertexKind::miss}));
    EXPECT_THAT(seen.ends, testing::IsSupersetOf({PathEnd::escaped, PathEnd::max_depth}));
    EXPECT_THAT(seen.sample_counts, testing::ElementsAre(200));
}

TEST(Replay, RepeatsTrainingSplittingAndAdaptiveSampling) {
    const std::string without_noise =
        small_ball("0,-0.2,0", bsdf("diffuse", number("reflectance", 0)) +
                                   emitter("area", number("radiance", 0.01)));
    const Shot shot = Workspace().load(path_tracer() + replayed_view(96, 64) +
                                       indirectly_lit_room() + without_noise);
    const Replayed seen = expect_replays_to_match(shot, 32);
    EXPECT_TRUE(seen.kinds.contains(VertexKind::split));
    EXPECT_TRUE(seen.ends.contains(PathEnd::russian_roulette));
    EXPECT_GT(seen.sample_counts.size(), 1);
}

TEST(Replay, CountsWhatLightPathsBring) {
    const Shot shot = Workspace().load(path_tracer(6) + replayed_view(16, 16) +
                                       shape("cube", bsdf("twosided", bsdf("diffuse"))) +
                                       small_ball("0,-0.2,0", bsdf("dielectric")) +
                                       emitter("point", "<point name='position' y='0.1'/>"));
    expect_replays_to_match(shot, 3);
}

TEST(Replay, WeighsNegativeLobesAndCountsPixelsInTheFullFrame) {
    const std::string crop = integer("crop_offset_x", 70) + integer("crop_offset_y", 30) +
                             integer("crop_width", 90) + integer("crop_height", 8);
    const Shot shot = Workspace().load(path_tracer() + replayed_view(160, 64, "lanczos", crop) +
                                       indirectly_lit_room());
    EXPECT_TRUE(expect_replays_to_match(shot, 20).has_negative_weight);
    EXPECT_THAT([&] { replay(shot, 69, 30); },
                ThrowsMessage<InputError>(HasSubstr("the render covers 70,30 to 159,37")));
}

TEST(Replay, StopsWhereTheNoiseLimitStopped) {
    Shot shot = Workspace().load(plugin("integrator", "volpath") + replayed_view(48, 1024) +
                                 mixed_things() + emitter("constant"));
    shot.sensor.sampler.noise = 0.02F;
    EXPECT_LT(*expect_replays_to_match(shot, 16).sample_counts.begin(), 1024);
}

TEST(Replay, TakesTheBrightestSampleUnlessOneIsNamed) {
    const Shot shot =
        Workspace().load(path_tracer() + replayed_view(8, 64) + indirectly_lit_room());
    const auto brightness = [](const PathLog& path) {
        return path.radiance[0] + path.radiance[1] + path.radiance[2];
    };
    const std::vector<PathLog> paths = replay_pixel(shot, 3, 5);
    const PathLog brightest = replay(shot, 3, 5);
    EXPECT_GT(brightness(brightest), 0);
    for (const PathLog& path : paths) EXPECT_LE(brightness(path), brightness(brightest));
    EXPECT_EQ(replay(shot, 3, 5, 17).sample, 17);
    EXPECT_EQ(replay(shot, 3, 5, 17).radiance, paths[17].radiance);
    EXPECT_THAT([&] { replay(shot, 3, 5, 64); },
                ThrowsMessage<InputError>(HasSubstr("it took 64 samples")));
}

TEST(Replay, LogsAMirrorVertexByVertex) {
    const Shot shot = Workspace().load(
        path_tracer() + camera_at("0,0,5", 1) + emitter("constant", number("radiance", 2)) +
        "<shape type='rectangle' id='pane'><bsdf type='conductor' id='mirror'>" +
        rgb("specular_reflectance", "0.25") + "</bsdf></shape>");
    const PathLog path = replay(shot, 4, 4, 0);
    ASSERT_EQ(path.vertices.size(), 3);
    EXPECT_NEAR(path.vertices[0].position[2], 5, 0.1);
    EXPECT_NEAR(path.vertices[1].position[2], 0, 1e-5);
    EXPECT_NEAR(path.vertices[2].throughput[1], 0.25, 1e-5);
    EXPECT_NEAR(path.vertices[2].emitted_light[1], 0.5, 1e-5);

    std::ostringstream text;
    print_path_log(path, text);
    EXPECT_THAT(text.str(), testing::StartsWith("pixel 4,4, sample 0 of 64: radiance 0.5 0.5 0.5"));
    EXPECT_THAT(text.str(), HasSubstr("shape \"pane\", material \"mirror\"\n"
                                      "    throughput  1 1 1\n"
                                      "    event       specular\n"
                                      "2 miss towards"));
    EXPECT_THAT(text.str(), testing::EndsWith("    end         it left the scene\n"));
}

TEST(Replay, PrefersASampleThatIsNotFinite) {
    const Workspace workspace;
    const Shot shot = workspace.load(
        path_tracer() + camera_at("0,0,5", 20) + emitter("constant") + "<shape type='sphere'>" +
        number("radius", 0.1) + "<bsdf type='diffuse' id='broken'>" +
        nan_texture(workspace, "reflectance", {true}) + "</bsdf></shape>");
    const PathLog path = replay(shot, 4, 4);
    EXPECT_FALSE(path.is_valid);
    EXPECT_EQ(path.vertices.back().material, "broken");
    EXPECT_EQ(path.vertices.back().end, PathEnd::invalid);
}

TEST(Replay, SaysWhyItCannot) {
    const Workspace workspace;
    const std::string view = camera_at("0,0,5", 10) + emitter("constant");
    const auto refuses = [](const Shot& shot, const std::string& reason) {
        EXPECT_THAT([&] { replay(shot, 1, 2); },
                    ThrowsMessage<InputError>(HasSubstr("cannot replay pixel 1,2: " + reason)));
    };
    refuses(workspace.load(plugin("integrator", "split_sum") + view), "split_sum follows no paths");
    refuses(workspace.load(path_tracer() + view +
                           shape("rectangle", bsdf("prelit", rgb("radiance", "0.5")))),
            "a prelit pixel");
    Shot timed = workspace.load(path_tracer() + view);
    timed.sensor.sampler.is_timed = true;
    refuses(timed, "a render that the clock ends");
}

}  // namespace

}  // namespace scrim
