#include <csignal>

#include "scrim/session.h"
#include "tests/support/ball_workspace.h"

namespace scrim {
namespace {

using testing::HasSubstr;
using testing::Not;

#ifdef __SANITIZE_ADDRESS__
constexpr bool can_limit_memory = false;  // It maps terabytes.
#else
constexpr bool can_limit_memory = true;
#endif

class LostWork : public BallWorkspace {
protected:
    /// Runs `then` once a line of the command's has `cue` in it. In it, $! is the program.
    std::string interrupt(const std::string& arguments, const std::string& then, int status,
                          const std::string& before = "",
                          const std::string& cue = "PROGRESS") const {
        workspace.write("log", "");
        run(arguments + " >log 2>&1 & until grep -qs '" + cue +
                "' log || ! kill -0 $!; do sleep 0.002; done; " + then + "; wait $!",
            status, before);
        return contents("log");
    }

    /// The first frame takes a second or so, and its first percent comes at once.
    const std::string slow =
        "render scene.xml -t 1 --no-learning --res 64x64 --spp 1024 --progress alfred ";
};

TEST_F(LostWork, WritersOfOneFolderShareNoTemporaryFile) {
    replace_file(workspace.path("a.exr"), [&](const std::string& first) {
        write_file(first, "a");
        replace_file(workspace.path("a.exr"), [&](const std::string& second) {
            EXPECT_NE(first, second);
            write_file(second, "b");
        });
    });
    EXPECT_EQ(contents("a.exr"), "a");
}

TEST_F(LostWork, ALinkToAFileYetToComeStaysALink) {
    std::filesystem::create_symlink("real.exr", workspace.path("link.exr"));
    run("render scene.xml -o link.exr");
    EXPECT_TRUE(exists("real.exr"));
}

TEST_F(LostWork, EverySignalToStopLeavesAPictureAndACheckpoint) {
    for (const int number : {SIGHUP, SIGUSR1, SIGUSR2, SIGXCPU, SIGALRM}) {
        const std::string name = std::to_string(number);
        interrupt(slow + "-o " + name + ".exr", "kill -" + name + " $!", 128 + number,
                  "env --default-signal");
        EXPECT_TRUE(exists(name + ".exr") && exists(name + ".exr.checkpoint")) << number;
    }
}

TEST_F(LostWork, AHangUpUnderNohupChangesNothing) { interrupt(slow, "kill -HUP $!", 0, "nohup"); }

TEST_F(LostWork, AClosedPipeOrStreamCostsNothing) {
    run("render scene.xml -o open.exr");
    // Descriptor 4 is a pipe whose only reader has gone.
    const std::string broken =
        "mkfifo pipe; exec 3<>pipe 4>pipe 3<&-; rm pipe; env --default-signal";
    run("render scene.xml -o piped.exr 2>&4", 0, broken);
    run("render scene.xml -o closed.exr <&- >&- 2>&-");
    EXPECT_TRUE(contents("piped.exr") == contents("open.exr"));
    EXPECT_TRUE(contents("closed.exr") == contents("open.exr"));
    run("test . --update --junit results.junit >&4", 0, broken);
    EXPECT_THAT(contents("results.junit"), HasSubstr("errors=\"0\""));
}

TEST_F(LostWork, TextThatIsCutShortIsAFailure) {
    EXPECT_THAT(run("reference > cut.md", 3, "ulimit -f 2;"), HasSubstr("standard output"));
}

TEST_F(LostWork, AnotherRunsCheckpointIsKeptAndNamed) {
    run("render scene.xml --spp 8 --checkpoint 60");
    const std::string theirs = contents("scene.exr.checkpoint");
    EXPECT_THAT(run("render scene.xml -q --spp 1"), HasSubstr("scene.exr.checkpoint: warning"));
    EXPECT_TRUE(contents("scene.exr.checkpoint") == theirs);

    EXPECT_THAT(run("render scene.xml -q --spp 1 --checkpoint 60"),
                HasSubstr("it is now scene.exr.checkpoint.1"));
    run("render scene.xml --shard 0/1");
    EXPECT_THAT(run("merge scene.shard0.exr -o scene.exr"),
                HasSubstr("it is now scene.exr.checkpoint.2"));
    EXPECT_TRUE(contents("scene.exr.checkpoint.1") == theirs);
    EXPECT_THAT(run("render scene.xml --stats scene.exr.checkpoint", 2), HasSubstr("named twice"));
}

TEST_F(LostWork, ACheckpointThatCannotFitIsForetoldAndSparesThePicture) {
    // The checkpoint has 80 kB, and the picture at most 25. A block has 512 or 1024 bytes.
    const std::string log =
        run("render scene.xml --res 64x64 --checkpoint 1e-6", 3, "ulimit -f 60;");
    EXPECT_LT(log.find("scene.exr.checkpoint: warning: it may not fit"), log.find("Rendering"));
    EXPECT_EQ(read_exr(workspace.path("scene.exr")).window.width, 64);
}

TEST_F(LostWork, ADiskWithNoRoomIsRefusedBeforeTheRender) {
    const std::string log =
        run_scrim(workspace, "render scene.xml; echo status $?) 2>&1 | cat", "(ulimit -f 0;")
            .output;
    EXPECT_THAT(log, testing::AllOf(HasSubstr("scene.exr: cannot write"), HasSubstr("status 3"),
                                    Not(HasSubstr("Rendering"))));
}

TEST_F(LostWork, OutputsThatFailSpareTheOthers) {
    run(slow + "-o whole.exr");
    const std::string log =
        interrupt(slow + "--preview gone/p.png --stats stats.json", "rm -r gone", 3, "mkdir gone;");
    EXPECT_THAT(log, HasSubstr("gone/p.png: cannot write"));
    EXPECT_TRUE(contents("scene.exr") == contents("whole.exr"));
    EXPECT_TRUE(exists("stats.json"));

    EXPECT_THAT(interrupt(slow + "-o gone/a.exr", "rm -r gone", 3, "mkdir gone tmp; TMPDIR=tmp"),
                HasSubstr("the picture is saved as tmp/"));
    EXPECT_TRUE(read_file(std::filesystem::directory_iterator(workspace.path("tmp"))->path()) ==
                contents("whole.exr"));
}

TEST_F(LostWork, ADenoiserThatFailsOrCrashesLeavesTheNoisyPicture) {
    workspace.write("oidn.c", R"(
        #include <stdlib.h>
        #include <unistd.h>
        static int has_run;
        void* oidnNewDevice() { return &has_run; }
        void* oidnNewFilter() { return &has_run; }
        void oidnExecuteFilter() { has_run = 1; if (getenv("CRASH")) _exit(99); }
        int oidnGetDeviceError() { return has_run; }
        void oidnSetDeviceInt() {} void oidnSetDeviceBool() {} void oidnCommitDevice() {}
        void oidnSetSharedFilterImage() {} void oidnSetFilterBool() {} void oidnCommitFilter() {}
        void oidnReleaseDevice() {} void oidnReleaseFilter() {})");
    run("render scene.xml -o noisy.png", 0, "cc -shared -fPIC oidn.c -o oidn.so &&");
    EXPECT_THAT(run("render scene.xml --denoise -o a.png", 3, "SCRIM_OIDN=./oidn.so"),
                HasSubstr("not denoised"));
    run("render scene.xml --denoise -o b.png", 99, "CRASH=1 SCRIM_OIDN=./oidn.so");
    EXPECT_TRUE(contents("a.png") == contents("noisy.png"));
    EXPECT_TRUE(contents("b.png") == contents("noisy.png"));
    EXPECT_TRUE(exists("a.png.checkpoint"));
}

TEST_F(LostWork, AFailedRenderStillGivesACheckpointThatChangesNoBit) {
    const auto session = [&] {
        return Session(test_context(), load_scene(workspace.path("scene.xml")),
                       {.resolution = Resolution{200, 200}});
    };
    Session whole = session(), failing = session(), resumed = session();
    whole.render();
    std::atomic<int> tiles = 0;
    const auto fail_at_last = [&] {
        return ++tiles > 8 ? throw std::runtime_error("the disk has gone") : false;
    };
    EXPECT_THROW(failing.render({}, {.should_cancel = fail_at_last}), std::runtime_error);
    failing.save_checkpoint(workspace.path("part"));
    resumed.resume(workspace.path("part"));
    resumed.render();
    EXPECT_LT(resumed.stats().samples, whole.stats().samples);
    failing.render();
    EXPECT_TRUE(resumed.image().values == whole.image().values);
    EXPECT_TRUE(failing.image().values == whole.image().values);
}

TEST_F(LostWork, TheFootprintIsThatOfTheFilmAndItsImage) {
    Session session(test_context(), load_scene(workspace.path("scene.xml")),
                    {.resolution = Resolution{64, 64}, .aovs = {"shading,data,variance"}});
    session.render();
    session.save_checkpoint(workspace.path("part"));
    const Footprint footprint = session.footprint();
    const auto checkpoint = double(contents("part").size());
    EXPECT_NEAR(double(footprint.checkpoint), checkpoint, 1000);  // Its header is left out.
    EXPECT_GE(double(footprint.least_memory),
              checkpoint + 4.0 * double(session.image().values.size()) - 1000);
}

TEST_F(LostWork, WhatCannotFitInMemoryIsRefusedBeforeTheRender) {
    if (!can_limit_memory) GTEST_SKIP();
    // The film alone, of 320 MB, would fit.
    const std::string log = run("render scene.xml -t 1 --res 4000x4000", 3, "ulimit -v 500000;");
    EXPECT_THAT(log, testing::AllOf(HasSubstr("needs at least"), Not(HasSubstr("Rendering"))));
}

TEST_F(LostWork, OneSceneThatFailsLeavesTheOtherTestsAndAFreshReport) {
    if (!can_limit_memory) GTEST_SKIP();
    run("test . --update --junit results.junit --report report.html", 0, "cp scene.xml z.xml;");
    workspace.write_scene(path_tracer() + plugin("sensor", "perspective", film(16000, 16000)));
    run("test . -t 1 --junit results.junit --report report.html", 3, "ulimit -v 2000000;");
    EXPECT_THAT(contents("results.junit"), HasSubstr(R"(tests="2" failures="0" errors="1")"));
    EXPECT_THAT(contents("report.html"), HasSubstr("out of memory"));
}

TEST_F(LostWork, NoOldVerdictOutlastsARunThatEndsEarly) {
    const std::string results = " --junit results.junit --report report.html";
    run("test . --update" + results);
    run("test nowhere" + results, 2);
    EXPECT_FALSE(exists("results.junit") || exists("report.html"));

    run("diff scene.reference.exr scene.reference.exr --json d.json --report d.html");
    run("diff scene.reference.exr gone.exr --json d.json --report d.html", 2);
    EXPECT_FALSE(exists("d.json") || exists("d.html"));

    workspace.write("z.xml", "<scene version='3.0.0'>" + path_tracer() +
                                 camera_at("0,0,4", 40, 1 << 24) + "</scene>");
    for (const int number : {SIGKILL, SIGTERM}) {
        interrupt("test ." + results, "kill -" + std::to_string(number) + " $!", 128 + number, "",
                  "same");
        EXPECT_THAT(contents("results.junit"), HasSubstr("the run ended before"));
        EXPECT_EQ(exists("report.html"), number == SIGTERM);
    }
}

TEST_F(LostWork, TestsFollowLinkedFoldersOnce) {
    const Outcome outcome = run_scrim(
        workspace, "test top --update",
        "mkdir -p top/own far; cp scene.xml top/own/a.xml; cp scene.xml far/b.xml; "
        "ln -s ../far top/link; ln -s own top/again; ln -s ../top far/back; ln -s .. top/up; "
        "ln -s gone top/broken;");
    EXPECT_EQ(outcome.output,
              "updated   link/b.xml\nupdated   own/a.xml\n2 scenes, 0 skipped, 0 failed\n");
    EXPECT_THAT(outcome.errors, testing::AllOf(HasSubstr("top/up"), HasSubstr("top/broken")));
}

TEST_F(LostWork, AStoppedLookdevKeepsItsFinishedPictures) {
    EXPECT_THAT(interrupt("lookdev -t 1 --res 16x16 --spp 4 --furnace --turntable 30 -o t###.png",
                          "kill $!", 128 + SIGTERM, "", "Rendering"),
                HasSubstr("of 30 pictures"));
    EXPECT_TRUE(exists("t001.png"));
    EXPECT_FALSE(exists("t030.png"));
}

}  // namespace
}  // namespace scrim
