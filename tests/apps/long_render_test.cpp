#include <filesystem>
#include <random>

#include "core/image/formats.h"
#include "core/io/archive.h"
#include "integrator/aov/develop.h"
#include "integrator/frame/render.h"
#include "tests/support/prelit_set.h"
#include "tests/support/program.h"

namespace scrim {
namespace {

using testing::HasSubstr;

/// Six blocks, with enough pixels to learn from at 32 samples.
std::string lit_corner(int samples, const std::string& integrator = "") {
    return path_tracer(5, integrator) +
           plugin("sensor", "perspective",
                  number("fov", 80) +
                      to_world("<lookat origin='0,0,0.9' target='0,-0.2,0' up='0,1,0'/>") +
                      film(150, 110, "mitchell") +
                      plugin("sampler", "sobol", integer("sample_count", samples))) +
           shape("cube", bsdf("twosided", bsdf("diffuse"))) +
           shape("rectangle",
                 to_world("<scale value='0.1'/><rotate x='1' angle='-90'/><translate y='0.7'/>") +
                     emitter("area", number("radiance", 50)));
}

/// Each stretch is a new render that knows only what the last one saved.
Image render_in_stretches(const Shot& shot, int stretches) {
    std::string saved;
    for (int stretch = 1;; ++stretch) {
        FrameRender frame(shot, {});
        if (Archive reader(saved); stretch > 1) frame.archive(reader);
        std::atomic<int> tiles = 0;
        if (frame.run([&] { return stretch < stretches && ++tiles > 13 * stretch; }))
            return develop_all(std::move(frame).result().film, shot);
        Archive writer;
        frame.archive(writer);
        saved = std::move(writer).written();
    }
}

void expect_success(const Workspace& workspace, const std::string& arguments) {
    const Outcome outcome = run_scrim(workspace, arguments);
    EXPECT_EQ(outcome.status, 0) << arguments << "\n" << outcome.errors;
}

void expect_refusal(const Workspace& workspace, const std::string& arguments,
                    const std::string& cause) {
    const Outcome outcome = run_scrim(workspace, arguments);
    EXPECT_EQ(outcome.status, 2) << arguments;
    EXPECT_THAT(outcome.errors, HasSubstr(cause));
}

bool are_twins(const Workspace& workspace, const std::string& a, const std::string& b) {
    return read_file(workspace.path(a)) == read_file(workspace.path(b));
}

TEST(Resume, PausesChangeNoBit) {
    for (const auto& [samples, noise] : {std::pair(5, 0.F), {32, 0.F}, {100, 0.3F}}) {
        Shot shot = Workspace().load(lit_corner(samples));
        shot.sensor.sampler.noise = noise;
        EXPECT_TRUE(render_in_stretches(shot, 8).values == render_in_stretches(shot, 1).values)
            << samples;
    }
}

TEST(Resume, ASignalLeavesAPictureAndACheckpoint) {
    const Workspace workspace;
    workspace.write_scene(lit_corner(64, text("caustics", "off")));
    const std::string command = "render scene.xml -t 1 --aov all --resume --progress alfred -o ";
    expect_success(workspace, command + "whole.exr");

    // The first line of progress shows that the render has begun.
    const Outcome stopped = run_scrim(
        workspace,
        command +
            "parts.exr 2>log & until grep -qs ALF_PROGRESS log; do :; done; kill $!; wait $!");
    ASSERT_EQ(stopped.status, 128 + SIGTERM);
    EXPECT_TRUE(std::ranges::all_of(read_exr(workspace.path("parts.exr")).values,
                                    [](float value) { return std::isfinite(value); }));
    EXPECT_TRUE(std::filesystem::exists(workspace.path("parts.exr.checkpoint")));

    expect_success(workspace, command + "parts.exr");
    EXPECT_TRUE(are_twins(workspace, "whole.exr", "parts.exr"));
    EXPECT_FALSE(std::filesystem::exists(workspace.path("parts.exr.checkpoint")));
}

TEST(Resume, TwentyKillsLoseNothing) {
    const Workspace workspace;
    workspace.write_scene(lit_corner(128, text("caustics", "off")));
    const std::string command =
        "render scene.xml -t 1 --aov variance --checkpoint 0.01 --resume -o ";
    expect_success(workspace, command + "whole.exr");
    std::mt19937 random(1);
    for (int kill = 0; kill < 20; ++kill) {
        run_scrim(workspace, command + "parts.exr",
                  "timeout -s KILL " +
                      std::to_string(0.01 + 0.012 * kill + double(random() % 100) / 1000));
        if (std::filesystem::exists(workspace.path("parts.exr")))
            EXPECT_TRUE(are_twins(workspace, "whole.exr", "parts.exr"));
    }
    expect_success(workspace, command + "parts.exr");
    EXPECT_TRUE(are_twins(workspace, "whole.exr", "parts.exr"));
}

TEST(Resume, AddsSamplesToAFinishedFrame) {
    const Workspace workspace;
    workspace.write_scene(lit_corner(4));
    expect_success(workspace, "render scene.xml --float --checkpoint 60");
    expect_success(workspace, "render scene.xml --float --resume --spp 12 --stats stats.json");
    EXPECT_THAT(read_file(workspace.path("stats.json")), HasSubstr(std::to_string(150 * 110 * 8)));
    expect_refusal(workspace, "render scene.xml --float --resume --spp 4", "made with --spp=12");

    // The samples are those of one render, added in another order.
    expect_success(workspace, "render scene.xml --float --spp 12 -o direct.exr");
    EXPECT_THAT(read_exr(workspace.path("scene.exr")).values,
                testing::Pointwise(testing::FloatNear(1e-4F),
                                   read_exr(workspace.path("direct.exr")).values));
}

TEST(Resume, RefusesAnotherRendersCheckpoint) {
    const Workspace workspace;
    workspace.write_scene("<include filename='part.xml'/>");
    const auto write_part = [&](int samples) {
        workspace.write("part.xml", "<scene version='3.0.0'>" + lit_corner(samples) + "</scene>");
    };
    write_part(2);
    expect_success(workspace, "render scene.xml --checkpoint 60 --seed 3");
    expect_refusal(workspace, "render scene.xml --resume", "made with --seed=3");
    expect_refusal(workspace, "render scene.xml --resume --seed 3 --aov Z", "made without --aov=Z");
    expect_refusal(workspace, "render scene.xml --resume --seed 3 --spp 1",
                   "samples can only be added");
    write_part(3);
    expect_refusal(workspace, "render scene.xml --resume --seed 3",
                   "part.xml is not the same file");

    std::string bytes = read_file(workspace.path("scene.exr.checkpoint"));
    workspace.write("scene.exr.checkpoint", bytes.substr(0, bytes.size() / 2));
    expect_refusal(workspace, "render scene.xml --resume", "damaged");
    bytes[16] = 2;
    workspace.write("scene.exr.checkpoint", bytes);
    expect_refusal(workspace, "render scene.xml --resume", "version 2");
}

TEST(Resume, AFullDiskKeepsTheLastGoodFiles) {
    const Workspace workspace;
    workspace.write_scene(lit_corner(2));
    expect_success(workspace, "render scene.xml --checkpoint 60");
    const auto files = [&] {
        return read_file(workspace.path("scene.exr")) +
               read_file(workspace.path("scene.exr.checkpoint"));
    };
    const std::string before = files();
    EXPECT_EQ(run_scrim(workspace, "render scene.xml --checkpoint 60 --resume --spp 4",
                        "trap '' XFSZ; ulimit -f 8;")
                  .status,
              3);
    EXPECT_TRUE(files() == before);
}

TEST(TimeLimit, StillCoversTheFrame) {
    const Workspace workspace;
    workspace.write_scene(path_tracer() + camera_at("0,0,3", 40) + emitter("constant"));
    expect_success(workspace, "render scene.xml --time 1e-9 --no-learning --res 200x200");
    const Image image = read_exr(workspace.path("scene.exr"));
    EXPECT_THAT(image.values, testing::Each(1));
    EXPECT_EQ(std::get<int>(image.attributes.at("scrim/samples")), 1);
}

TEST(Shards, MergeToTheSameFile) {
    const Workspace workspace;
    workspace.write_scene(lit_corner(32));
    for (const std::string& scene :
         {std::string("scene.xml --aov all"),
          std::string("scene.xml --spp 3 --crop 7,9,140,90 --float"),
          std::string("'" SCRIM_SOURCE_DIR
                      "/assets/examples/prelit/scene.xml' --max-res 100 --spp 8 --aov all")}) {
        const auto render_with = [&](const std::string& flags) {
            expect_success(workspace, "render " + scene + flags);
        };
        render_with(" -o whole.exr");
        for (const char* flags :
             {" --shard 0/3 -o 0.exr", " --shard 1/3 -o 1.exr", " --shard 2/3 -o 2.exr"})
            render_with(flags);
        expect_success(workspace, "merge 2.exr 0.exr 1.exr -o merged.exr");
        EXPECT_TRUE(are_twins(workspace, "whole.exr", "merged.exr")) << scene;
    }
}

TEST(Shards, MergeToThePictureThatTheFilmAsksFor) {
    const Workspace workspace;
    for (const std::string& film :
         {plugin("film", "ldrfilm", number("gamma", 1) + number("exposure", -1)),
          plugin("film", "ldrfilm", text("tonemap_method", "reinhard") + number("key", 0.4F)),
          plugin("film", "hdrfilm", text("pixel_format", "xyz"))}) {
        workspace.write_scene(path_tracer() + plugin("sensor", "perspective", film) +
                              emitter("constant", "<rgb name='radiance' value='0.6,0.3,0.1'/>"));
        const std::string render = "render scene.xml --res 40x40 -o ";
        for (const char* rest : {"whole.png", "0.exr --shard 0/2", "1.exr --shard 1/2"})
            expect_success(workspace, render + rest);
        workspace.write("merged.png.checkpoint", "");
        expect_success(workspace, "merge 0.exr 1.exr -o merged.png");
        EXPECT_TRUE(are_twins(workspace, "whole.png", "merged.png")) << film;
        EXPECT_FALSE(std::filesystem::exists(workspace.path("merged.png.checkpoint")));
    }
}

/// tests/formats/README.md says how these were made.
TEST(StoredFormats, Version1StillOpens) {
    const Workspace workspace;
    std::filesystem::copy(SCRIM_SOURCE_DIR "/tests/formats/1", workspace.path(""));
    expect_refusal(workspace, "render scene.xml --spp 8 --resume", "it was made with --aov");
    expect_success(workspace, "render scene.xml --aov light_groups --spp 8 --resume");
    expect_success(workspace, "merge scene.shard0.exr scene.shard1.exr -o merged.exr");
    expect_success(workspace, "test .");
    for (const std::string name : {"scene.exr", "merged.exr"}) {
        const Image image = read_exr(workspace.path(name));
        const auto channel = image.find_channel("light_group_sky.G");
        ASSERT_TRUE(channel) << name;
        for (size_t pixel = 0; pixel < image.window.pixel_count(); ++pixel)
            ASSERT_EQ(image.pixel(pixel)[channel.value_or(0)], 0.5F) << name;
    }
}

/// Red and green are a pixel's place, counted from the lower left.
void expect_gradient(const Image& image) {
    // Four stratified samples have their mean within an eighth of the centre, and half floats round
    // by 1/32. If half of the samples were a neighbour's, the error would be 1/2.
    constexpr float tolerance = 0.16F;
    for (size_t pixel = 0; pixel < size_t{66} * 66; ++pixel) {
        const size_t column = pixel % 66, row = pixel / 66;
        for (const std::string layer : {"", "light_group_ramp."}) {
            ASSERT_NEAR(value_at(image, pixel, layer + "R"), 0.5 + column, tolerance) << pixel;
            ASSERT_NEAR(value_at(image, pixel, layer + "G"), 65.5 - row, tolerance) << pixel;
            ASSERT_NEAR(value_at(image, pixel, layer + "B"), 1, 1e-3) << pixel;
        }
    }
}

TEST(StoredFormats, Version1KeepsEachPixelInItsPlace) {
    const Workspace workspace;
    std::filesystem::copy(SCRIM_SOURCE_DIR "/tests/formats/1/gradient", workspace.path(""));
    expect_success(workspace,
                   "render scene.xml --aov light_groups --spp 8 --resume --stats stats.json");
    EXPECT_THAT(read_file(workspace.path("stats.json")),
                HasSubstr("\"samples\": " + std::to_string(66 * 66 * 4)));
    expect_gradient(read_exr(workspace.path("scene.exr")));

    expect_success(workspace, "merge scene.shard1.exr scene.shard0.exr -o merged.exr");
    expect_gradient(read_exr(workspace.path("merged.exr")));
}

TEST(Shards, OnlyAWholeSetIsMerged) {
    const Workspace workspace;
    workspace.write_scene(lit_corner(1));
    for (const std::string flags :
         {"", "--shard 0/2", "--shard 1/2", "--shard 1/2 --spp 2 -o other.exr"})
        expect_success(workspace, "render scene.xml " + flags);
    const std::string merge = "merge -o merged.exr scene.shard0.exr ";
    expect_refusal(workspace, merge, "shard 1/2 of this frame is missing");
    expect_refusal(workspace, merge + "./scene.shard0.exr", "shard 0/2 was already given");
    expect_refusal(
        workspace, merge + "other.exr",
        "other.exr: it is not of the same frame as scene.shard0.exr: it was made with --spp=2");
    expect_refusal(workspace, merge + "scene.exr", "scene.exr: it is not a shard");
    expect_refusal(workspace, "comp scene.shard0.exr -o graded.exr", "it is a shard");
    expect_refusal(workspace, "render scene.xml --shard 2/2", "expected I/N");
    expect_refusal(workspace, "render scene.xml --shard 0/2 --noise 0.1", "--noise");
    expect_success(workspace, merge + "scene.shard1.exr");
}

}  // namespace
}  // namespace scrim
