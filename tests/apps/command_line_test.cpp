#include <filesystem>

#include "apps/cli/command.h"
#include "apps/cli/manual/manual.h"
#include "tests/support/program.h"

namespace scrim {
namespace {

using testing::HasSubstr;

class CommandLine : public testing::Test {
protected:
    CommandLine() {
        workspace.write_scene("<default name='sky' value='0.5'/>" + path_tracer() +
                              camera_at("0,0,5", 60) +
                              emitter("constant", rgb("radiance", "$sky")) + shape("sphere"));
    }

    Outcome run(const std::string& arguments, const std::string& before = "") const {
        return run_scrim(workspace, arguments, before);
    }
    std::string contents(const std::string& name) const { return read_file(workspace.path(name)); }
    StoredImage image(const std::string& name) const {
        return read_stored_image(workspace.path(name));
    }

    uint64_t stat(const std::string& key) const {
        const std::string json = contents("stats.json");
        return std::stoull(json.substr(json.find('"' + key + "\":") + key.size() + 3));
    }

    Workspace workspace;
};

TEST_F(CommandLine, TakesMitsubasFormAndNamesTheOutputAfterTheScene) {
    EXPECT_EQ(run("-m scalar_rgb -Dsky=2 scene.xml -t 1").status, 0);
    EXPECT_EQ(image("scene.exr").floats[0], 2);
}

TEST_F(CommandLine, TheIntegratorFlagReachesIntoAnAovIntegrator) {
    const std::string rest = camera_at("0,0,5", 60) + emitter("constant") + shape("sphere") +
                             shape("cube", to_world("<translate x='1.5'/>"));
    for (const std::string& inner : {std::string(), path_tracer()}) {
        workspace.write_scene(plugin("integrator", "aov", text("aovs", "d:depth") + inner) + rest);
        ASSERT_EQ(run("scene.xml --integrator direct -o chosen.exr").status, 0);
        workspace.write_scene(plugin("integrator", "direct") + rest);
        ASSERT_EQ(run("scene.xml -o direct.exr").status, 0);
        EXPECT_EQ(image("chosen.exr").floats, image("direct.exr").floats);
    }
}

TEST_F(CommandLine, BlamesTheFlagForAnUnknownIntegrator) {
    EXPECT_THAT(run("scene.xml --integrator pth").errors,
                testing::HasSubstr("--integrator: warning: Scrim has no integrator \"pth\""));
}

TEST_F(CommandLine, SaysThatACommandComesFirst) {
    const auto late = run("-t 1 check scene.xml");
    EXPECT_EQ(late.status, 2);
    EXPECT_THAT(late.errors, testing::HasSubstr(R"("check" must come before)"));
}

TEST_F(CommandLine, WritesDisplayFormatsInSrgb) {
    for (const std::string name : {"a.png", "a.jpg", "a.tif"}) {
        ASSERT_EQ(run("render scene.xml --res 64x64 -o " + name).status, 0);
        EXPECT_NEAR(image(name).bytes[0], 188, 1) << name;
    }
}

TEST_F(CommandLine, TurnsToFloatForWhatHalfCannotHold) {
    ASSERT_EQ(run("render scene.xml -D sky=100001 -o half.exr").status, 0);
    ASSERT_EQ(run("render scene.xml -D sky=4097 -o rounded.exr").status, 0);
    ASSERT_EQ(run("render scene.xml -D sky=4097 -o float.exr --float").status, 0);
    EXPECT_EQ(image("half.exr").floats[0], 100001);
    EXPECT_EQ(image("rounded.exr").floats[0], 4096);
    EXPECT_EQ(image("float.exr").floats[0], 4097);
}

TEST_F(CommandLine, LetsFlagsWinAndReportsStats) {
    ASSERT_EQ(run("render scene.xml --res 40x30 --crop 5,5,10,20 --spp 3 --max-depth 1 -t 7 "
                  "--preview p.png --stats stats.json")
                  .status,
              0);
    EXPECT_EQ(read_exr(workspace.path("scene.exr")).window.width, 10);
    EXPECT_EQ(image("p.png").height, 20);
    EXPECT_EQ(stat("samples"), 600);
    EXPECT_EQ(stat("rays"), 600);
    EXPECT_EQ(stat("invalid_samples"), 0);
    EXPECT_EQ(stat("threads"), 7);
    EXPECT_EQ(stat("simd_lanes"), lane_count);
    EXPECT_THAT(contents("stats.json"),
                testing::AllOf(HasSubstr("load_seconds"), HasSubstr("render_seconds")));
}

TEST_F(CommandLine, GivesTheSameFileForASeedAndAnotherForAnother) {
    ASSERT_EQ(run("render scene.xml --seed 5 -t 1 -o a.exr").status +
                  run("render scene.xml --seed 5 -t 7 -o b.exr").status +
                  run("render scene.xml --seed 6 -o c.exr").status,
              0);
    EXPECT_TRUE(contents("a.exr") == contents("b.exr"));
    EXPECT_FALSE(contents("a.exr") == contents("c.exr"));
}

TEST_F(CommandLine, NeedsNoMoreMemoryForMoreSamples) {
    const auto peak_at = [&](const std::string& samples) {
        // ASan would hold on to what is freed.
        EXPECT_EQ(run("render scene.xml --res 32x32 --no-learning -t 1 --stats stats.json --spp " +
                          samples,
                      "ASAN_OPTIONS=quarantine_size_mb=0")
                      .status,
                  0);
        return stat("peak_memory_bytes");
    };
    const uint64_t few = peak_at("64");
    EXPECT_GT(few, 0);
    EXPECT_LT(peak_at("8192"), few + (1 << 20));  // A byte a sample would be eight times this.
}

TEST_F(CommandLine, PrintsPlainLinesToALogAndNothingWhenQuiet) {
    const std::string log = run("render scene.xml --res 64x64").errors;
    EXPECT_THAT(
        log, testing::AllOf(HasSubstr("%, "), HasSubstr("left\n"), testing::Not(HasSubstr("\r"))));
    EXPECT_EQ(run("render scene.xml -q").errors, "");
}

TEST_F(CommandLine, RefusesBadInputAndLeavesTheOutputAlone) {
    workspace.write("old.exr", "precious");
    workspace.write_exr("sky.exr", 1, 1, {1});
    workspace.write("sky.xml", "<scene version='3.0.0'>" + path_tracer() + camera_at("0,0,5", 60) +
                                   emitter("envmap", text("filename", "sky.exr")) + "</scene>");
    workspace.write("broken.xml", "<scene version='3.0.0'>\n<shape>");
    const std::vector<std::pair<std::string, std::string>> cases{
        {"render gone.xml -o old.exr", "gone.xml: cannot read the file"},
        {"render broken.xml -o old.exr", "broken.xml:2:"},
        {"render scene.xml -o old.exr -D skye=1 --strict", "--strict"},
        {"render scene.xml -o old.exr --stats nowhere/s.json",
         "nowhere/s.json: cannot write the file"},
        {"render scene.xml -o nowhere/a.exr", "its folder does not exist"},
        {"render scene.xml -o a.gif", "cannot tell the format"},
        {"render scene.xml -o old.exr --stats old.exr", "named twice"},
        {"render scene.xml -o old.exr --stats scene.xml", "the scene reads this file"},
        {"render sky.xml", "sky.exr: the scene reads this file"},
        {"render scene.xml -o old.exr --res 12", "--res: expected"},
        {"render scene.xml -o old.exr --crop 4,4,8,8", "leaves the 8x8 frame"},
        {"render scene.xml -o old.exr --spp 0", "--spp"},
        {"render scene.xml -o old.exr -s 1", "there is no sensor 1"},
        {"render scene.xml -o old.exr --clamp -1", "--clamp"},
        {"rendr scene.xml", "there is no command"},
    };
    for (const auto& [arguments, message] : cases) {
        const Outcome outcome = run(arguments);
        EXPECT_EQ(outcome.status, 2) << arguments;
        EXPECT_THAT(outcome.errors,
                    testing::AllOf(HasSubstr(message), testing::Not(HasSubstr("Rendering"))));
    }
    EXPECT_EQ(contents("old.exr"), "precious");
}

TEST_F(CommandLine, KeepsTheOldOutputWhenWritingFails) {
    for (const std::string name : {"old.exr", "old.png", "old.jpg", "old.tif"}) {
        workspace.write(name, "precious");
        const Outcome outcome = run("render scene.xml -q --res 200x200 --spp 1 -o " + name,
                                    "trap '' XFSZ; ulimit -f 1;");
        EXPECT_EQ(outcome.status, 3) << outcome.errors;
        EXPECT_EQ(contents(name), "precious");
    }
    for (const auto& entry : std::filesystem::directory_iterator(workspace.path("")))
        EXPECT_THAT(entry.path().filename().string(), testing::Not(HasSubstr("scrim")));
}

TEST_F(CommandLine, ChecksWithoutRendering) {
    const Outcome outcome = run("check scene.xml");
    EXPECT_EQ(outcome.status, 0);
    EXPECT_THAT(outcome.output, HasSubstr("1 shape, 0 triangles"));
    EXPECT_FALSE(std::filesystem::exists(workspace.path("scene.exr")));
}

TEST_F(CommandLine, HelpsWithAnExample) {
    for (const std::string command : {"", "render", "check", "reference"})
        EXPECT_THAT(run(command + " --help").output, HasSubstr("Example:"));
}

TEST_F(CommandLine, LoadsEveryAssetWithoutAWarning) {
    int scenes = 0;
    for (const auto& entry :
         std::filesystem::directory_iterator(SCRIM_SOURCE_DIR "/assets/scenes")) {
        const Outcome outcome =
            run("check --strict '" + (entry.path() / "scene.xml").string() + "'");
        EXPECT_EQ(outcome.status, 0) << outcome.errors;
        ++scenes;
    }
    EXPECT_GT(scenes, 0);
}

TEST(Docs, HaveTheCurrentParameterReferenceAndManPage) {
    EXPECT_TRUE(read_file(SCRIM_SOURCE_DIR "/docs/scrim.1") == man_page()) << "Run `make docs`.";
    EXPECT_TRUE(read_file(SCRIM_SOURCE_DIR "/docs/parameters.md") == parameter_reference())
        << "Run `make docs`.";
}

TEST(ReplayFlag, PrintsThePathOfAPixelAndWritesNothing) {
    const Workspace workspace;
    workspace.write_scene(path_tracer() + camera_at("0,0,5", 10) +
                          "<shape type='rectangle' id='panel'>" +
                          emitter("area", rgb("radiance", "1,2,3")) + "</shape>");
    const Outcome outcome = run_scrim(workspace, "render scene.xml --replay 3,4");
    EXPECT_EQ(outcome.status, 0) << outcome.errors;
    EXPECT_THAT(outcome.output,
                testing::ContainsRegex("^pixel 3,4, .*radiance 1 2 3.*shape \"panel\""));
    EXPECT_FALSE(std::filesystem::exists(workspace.path("scene.exr")));
    for (const std::string flags : {"8,0", "3", "3,4 --resume"})
        EXPECT_EQ(run_scrim(workspace, "render scene.xml --replay " + flags).status, 2) << flags;
}

}  // namespace
}  // namespace scrim
