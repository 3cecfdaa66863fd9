#include "apps/cli/frames.h"
#include "core/image/formats.h"
#include "tests/support/program.h"

namespace scrim {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

std::string moving(const std::string& first, const std::string& last,
                   const std::string& end = "1") {
    return "<animation name='to_world'><transform time='0'>" + first +
           "</transform><transform time='" + end + "'>" + last + "</transform></animation>";
}

const std::string from_front = "<lookat origin='0,0,5' target='0,0,0' up='0,1,0'/>";

/// Twenty columns from x = -1 to 1.
std::string strip_view(const std::string& shutter,
                       const std::string& placement = to_world(from_front)) {
    return path_tracer(1) + plugin("sensor", "orthographic",
                                   placement + shutter + film(20, 1) +
                                       plugin("sampler", "sobol", integer("sample_count", 4096)));
}

/// A lamp 0.2 wide whose middle goes from -0.5 to 0.5 covers each point on its way for a fifth of
/// the time.
void expect_streak(const Image& image) {
    for (int column = 0; column < 20; ++column) {
        const double x = 0.1 * column - 0.95;
        // Five standard errors of independent samples.
        EXPECT_NEAR(image.pixel(column)[0], std::clamp(0.6 - std::abs(x), 0.0, 0.2),
                    5 * std::sqrt(0.16 / 4096))
            << column;
    }
    double sum = 0;
    for (int column = 0; column < 20; ++column) sum += image.pixel(column)[0];
    EXPECT_NEAR(sum, 2, 5 * std::sqrt(12 * 0.16 / 4096));
}

const std::string narrow = "<scale x='0.1'/>";
const std::string open_for_a_frame = number("shutter_close", 1);

TEST(MotionBlur, AMovingEmitterLeavesTheStreakThatTheShutterPredicts) {
    const std::string lamp =
        shape("rectangle", moving(narrow + "<translate x='-1'/>", narrow + "<translate x='1'/>") +
                               emitter("area"));
    expect_streak(render_image(Workspace().load(
        strip_view(number("shutter_open", 0.25) + number("shutter_close", 0.75)) + lamp)));
}

TEST(MotionBlur, SoDoesAMovingCameraAndAnInstance) {
    const std::string there = "<translate x='-0.5'/>", here = "<translate x='0.5'/>";
    expect_streak(render_image(Workspace().load(
        strip_view(open_for_a_frame, moving(from_front + there, from_front + here)) +
        shape("rectangle", to_world(narrow) + emitter("area")))));
    const std::string glowing = bsdf("al_surface", number("emission_strength", 1));
    expect_streak(render_image(
        Workspace().load(strip_view(open_for_a_frame) + "<shape type='shapegroup' id='g'>" +
                         shape("rectangle", to_world(narrow) + glowing) + "</shape>" +
                         shape("instance", "<ref id='g'/>" + moving(there, here)))));
}

void write_sequence(const Workspace& workspace, int frame, double x) {
    const std::string left = std::to_string(x - 0.1), right = std::to_string(x + 0.1);
    workspace.write("lamp." + std::to_string(frame) + ".obj", "v " + left + " -1 0\nv " + right +
                                                                  " -1 0\nv " + right + " 1 0\nv " +
                                                                  left + " 1 0\nf 1 2 3 4\n");
}

TEST(MotionBlur, AMeshSequenceDeformsBetweenItsFrames) {
    const Workspace workspace;
    for (const int frame : {1000, 1001, 1002}) write_sequence(workspace, frame, frame - 1001);
    workspace.write_scene(strip_view(number("shutter_open", -0.5) + number("shutter_close", 0.5)) +
                          shape("obj", text("filename", "lamp.####.obj") + emitter("area")));
    const Outcome outcome = run_scrim(workspace, "scene.xml --frames 1001-1002 -q");
    EXPECT_EQ(outcome.status, 2);
    EXPECT_THAT(outcome.errors, HasSubstr("cannot find \"lamp.1003.obj\""));
    expect_streak(read_exr(workspace.path("scene.1001.exr")));
    EXPECT_THAT(run_scrim(workspace, "scene.xml").errors, HasSubstr("--frames"));
}

TEST(MotionBlur, AMeshSequenceDeformsInTheOldDialect) {
    const Workspace workspace;
    for (const int frame : {1000, 1001, 1002}) write_sequence(workspace, frame, frame - 1001);
    for (const std::string& part : {std::string(), integer("shapeIndex", 0)}) {
        workspace.write_scene(
            strip_view(number("shutter_open", -0.5) + number("shutter_close", 0.5)) +
                shape("obj", text("filename", "lamp.####.obj") + part +
                                 emitter("area", rgb("radiance", "1"))),
            "0.6.0");
        ASSERT_EQ(run_scrim(workspace, "scene.xml --frames 1001 -q").status, 0);
        expect_streak(read_exr(workspace.path("scene.1001.exr")));
    }
}

TEST(MotionBlur, MovingLampsLightAFloorAsTheirPathSays) {
    // From height 1, along x from -1 to 1, the mean of (1 + x²)^-1.5 is 1 / sqrt(2).
    const std::string floor =
        path_tracer(2) + shape("rectangle", bsdf("diffuse", number("reflectance", 1))) +
        plugin("sensor", "perspective",
               number("fov", 0.01) +
                   to_world("<lookat origin='0,-3,1' target='0,0,0' up='0,0,1'/>") +
                   open_for_a_frame + film(8, 8) +
                   plugin("sampler", "sobol", integer("sample_count", 64)));
    const std::string left = "<translate x='-1' z='1'/>", right = "<translate x='1' z='1'/>";
    const auto brightness = [&](const std::string& lamp) {
        return Workspace().estimate(floor + lamp);
    };
    EXPECT_TRUE(
        brightness(emitter("point", moving(left, right))).agrees_with(inv_pi / std::sqrt(2)));
    const std::string down = "<rotate x='1' angle='180'/>";
    EXPECT_TRUE(
        brightness(emitter("spot", number("cutoff_angle", 80) + moving(down + left, down + right)))
            .agrees_with(inv_pi / std::sqrt(2)));
    // A ball that grows from 0.2 to 0.8 at height 1 gives the mean of its squared radius.
    const std::string up = "<translate z='1'/>";
    EXPECT_TRUE(brightness(shape("sphere",
                                 moving("<scale value='0.2'/>" + up, "<scale value='0.8'/>" + up) +
                                     emitter("area")))
                    .agrees_with(0.28));
}

TEST(Keyframes, TurnAtAnEvenPaceWithoutShrinking) {
    for (const double degrees : {90.0, 179.0}) {
        const Keyframes keys{
            {0, scaling({2, 1, 1}).as<float>()},
            {2, (translation({0, 0, 4}) * rotation({0, 0, 1}, degrees) * scaling({2, 1, 1}))
                    .as<float>()}};
        const Vec3 tip = Motion(keys, 0, 2).at(0.3F).point({1, 0, 0});
        EXPECT_NEAR(tip.x[0], 2 * std::cos(radians(float(0.3 * degrees))), 3e-3);
        EXPECT_NEAR(tip.y[0], 2 * std::sin(radians(float(0.3 * degrees))), 3e-3);
        EXPECT_NEAR(tip.z[0], 1.2, 1e-5);
        EXPECT_FALSE(Motion(keys, 3, 4).moves());
    }
}

TEST(Frames, ListsHaveRangesStepsAndNoRepeats) {
    EXPECT_THAT(parse_frames("-2--1,5-9x2,7"), ElementsAre(-2, -1, 5, 7, 9));
    for (const char* text : {"5-1", "1-", "1:9", "1-9x0", ","})
        EXPECT_THROW(parse_frames(text), InputError) << text;
}

TEST(Frames, EachHasItsOwnFileAndNumber) {
    const Workspace workspace;
    workspace.write_scene(strip_view("") +
                          emitter("constant", "<float name='radiance' value='$frame'/>"));
    EXPECT_EQ(run_scrim(workspace, "scene.xml --spp 1 --frames 3,12 -o f%03d.exr").status, 0);
    EXPECT_EQ(read_exr(workspace.path("f012.exr")).values[0], 12);
    EXPECT_THAT(run_scrim(workspace, "scene.xml --frames 1-2 -o f.exr").errors, HasSubstr("####"));
}

}  // namespace
}  // namespace scrim
