#include "tests/support/ball_workspace.h"

namespace scrim {
namespace {

using testing::HasSubstr;

class FinishedFrames : public BallWorkspace {
protected:
    /// Whether `scrim render --resume` with these flags replaces the first frame.
    bool is_rendered_again(const std::string& flags, const std::string& extension = ".exr") const {
        const FileStamp before = FileStamp::of(workspace.path("f1" + extension));
        run("render scene.xml --resume --frames 1-2 -o f#" + extension + " " + flags);
        return !before.is_current();
    }
};

TEST_F(FinishedFrames, StayWithoutAnyCheckpoint) {
    for (const std::string extension : {".exr", ".png"}) {
        run("render scene.xml --frames 1 -o f#" + extension);
        EXPECT_FALSE(is_rendered_again("-t 1", extension));
        EXPECT_TRUE(exists("f2" + extension));
    }
}

TEST_F(FinishedFrames, AreNotThoseOfOtherSettings) {
    for (const char* preview : {"--spp 1", "--res 4x4", "--max-depth 1", "-D sky=2", "--float",
                                "--aov Z", "--time 1e-9", "--set sensor.fov=9"}) {
        run(std::string("render scene.xml --frames 1 -o f#.exr ") + preview);
        // A later frame's checkpoint does not vouch for it.
        run("render scene.xml --frames 2 -o f#.exr --resume --checkpoint 60");
        EXPECT_TRUE(is_rendered_again("")) << preview;
    }
    run("render scene.xml --frames 1 -o f#.png --exposure 1");
    EXPECT_TRUE(is_rendered_again("", ".png"));
}

TEST_F(FinishedFrames, AreNotThoseOfAnOlderSceneOrThoseReplacedSince) {
    EXPECT_TRUE(is_rendered_again(""));
    write_ball(shape("cube"));
    EXPECT_TRUE(is_rendered_again(""));
    run("render scene.xml --max-depth 1 -o f1.exr");
    EXPECT_TRUE(is_rendered_again(""));
}

TEST_F(FinishedFrames, ThatWereNeverMarkedAreJudgedByTheirHeaders) {
    const auto render_unmarked = [&](const std::string& flags) {
        run("render scene.xml --frames 1 -o f#.exr " + flags + " && rm .f1.exr.fingerprint");
    };
    render_unmarked("");
    EXPECT_TRUE(is_rendered_again("--checkpoint 60"));  // No checkpoint showed a stopped run.
    std::filesystem::remove(workspace.path("f1.exr.checkpoint"));
    render_unmarked("");
    EXPECT_THAT(run("render scene.xml -q --resume --frames 1-2 -o f#.exr"),
                HasSubstr("f1.exr: warning: it is kept"));
    for (const char* preview :
         {"--spp 1", "--res 4x4", "--aov Z", "&& touch -d yesterday f1.exr"}) {
        render_unmarked(preview);
        EXPECT_TRUE(is_rendered_again("")) << preview;
    }
}

/// tests/formats/README.md says how these were made.
TEST_F(FinishedFrames, OfVersion1StillCount) {
    std::filesystem::copy(SCRIM_SOURCE_DIR "/tests/formats/1/frame", workspace.path(""),
                          std::filesystem::copy_options::overwrite_existing |
                              std::filesystem::copy_options::recursive);
    EXPECT_FALSE(is_rendered_again(""));
}

TEST_F(FinishedFrames, AndCheckpointsDependOnTheEnvironment) {
    workspace.write("config.ocio", R"(ocio_profile_version: 2
environment: {SHOT: none}
search_path: luts/$SHOT
roles: {scene_linear: linear, default: linear}
displays: {screen: [!<View> {name: plain, colorspace: linear}]}
colorspaces: [!<ColorSpace> {name: linear}]
)");
    const std::string render = "render scene.xml --checkpoint 60 --resume";
    run(render, 0, "OCIO=config.ocio SHOT=a OTHER=1");
    run(render, 0, "OCIO=config.ocio SHOT=a OTHER=2");
    EXPECT_THAT(run(render, 2, "OCIO=config.ocio SHOT=b"),
                HasSubstr("it was made with the environment {SHOT=a}"));
}

}  // namespace
}  // namespace scrim
