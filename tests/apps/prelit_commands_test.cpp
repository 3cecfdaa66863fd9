#include "tests/support/prelit_set.h"
#include "tests/support/program.h"

namespace scrim {
namespace {

using testing::HasSubstr;
using testing::Not;

class PrelitCommands : public testing::Test {
protected:
    Outcome run_on(const std::string& scene, const std::string& arguments) const {
        set.workspace.write_scene(scene);
        return run_scrim(set.workspace, arguments, "OCIO=");
    }

    void render_in(const std::string& things, const std::string& flags) const {
        ASSERT_EQ(
            run_on(set.prelit_xml(things, 2), "render scene.xml -o in.exr --float " + flags).status,
            0);
    }

    Image comp(const std::string& flags) const {
        const Outcome outcome =
            run_scrim(set.workspace, "comp in.exr -o out.exr " + flags, "OCIO=");
        EXPECT_EQ(outcome.status, 0) << outcome.errors;
        return read_exr(set.workspace.path("out.exr"));
    }

    std::string complaints_about(const std::string& scene) const {
        return run_on(scene, "check scene.xml").errors;
    }

    PrelitSet set{.filter = "gaussian", .width = 48, .height = 32};
    Image plate = set.photograph("", 1);
    std::string lit_view = path_tracer() + camera_at("0,0,5", 10) + emitter("constant");
};

TEST_F(PrelitCommands, NoGainChangesAPlateWithoutCg) {
    render_in("", "--aov light_groups,shading --path lit=CDL");
    for (const std::string gains :
         {"--gain sun=3,0.2,1 --gain default=0.1", "--gain sun=0 --gain sky=0 --gain default=0",
          "--gain direct_diffuse=0 --gain background=5", "--gain path_lit=7"}) {
        const Image graded = comp(gains);
        for (size_t pixel = 0; pixel < plate.window.pixel_count(); ++pixel)
            ASSERT_NEAR(value_at(graded, pixel, "G"), value_at(plate, pixel, "G"), 1e-5) << gains;
    }
}

TEST_F(PrelitCommands, GainsFollowEquationTwo) {
    render_in(PrelitSet::red_ball(), "--aov light_groups");
    const Image in = read_exr(set.workspace.path("in.exr"));
    const Image out = comp("--gain sun=3 --gain sky=0.5");
    const auto sum = [](const Image& image, size_t pixel, const std::string& prefix, float sun,
                        float sky) {
        const auto group = [&](const std::string& name) {
            return value_at(image, pixel, prefix + "light_group_" + name + ".R");
        };
        return sun * group("sun") + sky * group("sky") + group("default");
    };
    for (size_t pixel = 0; pixel < plate.window.pixel_count(); ++pixel) {
        const float shown = value_at(in, pixel, "plate.R");
        const float beauty = value_at(out, pixel, "R");
        if (shown == 0 || sum(in, pixel, "", 3, 0.5F) < 0) continue;
        ASSERT_NEAR(beauty,
                    shown * sum(in, pixel, "", 3, 0.5F) / sum(in, pixel, "prelit_", 3, 0.5F), 1e-4);
        ASSERT_NEAR(sum(out, pixel, "", 1, 1), beauty, 1e-4);
        ASSERT_NEAR(sum(out, pixel, "prelit_", 1, 1), shown, 1e-4);
        ASSERT_NEAR(value_at(out, pixel, "multiplier.R") * shown, beauty, 1e-4);
    }
}

TEST_F(PrelitCommands, SetsStillSumUnderExtremeGains) {
    render_in(PrelitSet::red_ball(), "--aov light_groups");
    for (const std::string gains :
         {"--gain sun=50", "--gain sun=0 --gain sky=0 --gain default=0"}) {
        const Image out = comp(gains);
        for (size_t pixel = 0; pixel < plate.window.pixel_count(); ++pixel) {
            for (const auto& [prefix, whole] :
                 {std::pair("light_group_", "R"), {"prelit_light_group_", "plate.R"}}) {
                float sum = 0;
                for (const std::string group : {"sun.R", "sky.R", "default.R"})
                    sum += value_at(out, pixel, prefix + group);
                ASSERT_NEAR(sum, value_at(out, pixel, whole), 1e-4) << gains;
            }
        }
    }
}

TEST_F(PrelitCommands, WarnsWhenGainsStarveThePlate) {
    render_in(PrelitSet::red_ball(), "--aov light_groups");
    const auto errors_of = [&](const std::string& gains) {
        return run_scrim(set.workspace, "comp in.exr -o out.exr " + gains, "OCIO=").errors;
    };
    EXPECT_THAT(errors_of("--gain sun=0.05 --gain sky=0.05"), HasSubstr("loses most of its light"));
    EXPECT_THAT(errors_of("--gain sun=0.5 --gain sky=3"), Not(HasSubstr("warning")));
}

TEST_F(PrelitCommands, AGainOnTheDefaultGroupLeavesTheOthersOnCgAlone) {
    render_in(PrelitSet::red_ball(), "--aov light_groups");
    const Image in = read_exr(set.workspace.path("in.exr"));
    const Image out = comp("--gain default=0");
    int covered = 0;
    for (size_t pixel = 0; pixel < plate.window.pixel_count(); ++pixel) {
        if (value_at(in, pixel, "synthetic.A") < 1 || value_at(out, pixel, "R") <= 0) continue;
        ++covered;
        ASSERT_NEAR(value_at(out, pixel, "R"),
                    value_at(in, pixel, "R") - value_at(in, pixel, "light_group_default.R"), 1e-4);
    }
    EXPECT_GT(covered, 30);
}

TEST_F(PrelitCommands, AnotherPlateTakesTheMultiplier) {
    render_in(PrelitSet::red_ball(), "--aov prelit");
    const Image in = read_exr(set.workspace.path("in.exr"));
    set.workspace.write_exr("clean.exr", 48, 32, std::vector(size_t{48} * 32, 0.25F));
    const Image out = comp("--plate clean.exr");
    for (size_t pixel = 0; pixel < plate.window.pixel_count(); ++pixel) {
        if (value_at(in, pixel, "plate.B") == 0) continue;
        ASSERT_FLOAT_EQ(value_at(out, pixel, "B"), 0.25F * value_at(in, pixel, "multiplier.B"));
    }
    set.workspace.write_exr("small.exr", 1, 1, {1});
    EXPECT_THAT(run_scrim(set.workspace, "comp in.exr -o out.exr --plate small.exr").errors,
                HasSubstr("the plate is 1x1, and the render 48x32"));
    EXPECT_THAT(run_scrim(set.workspace, "comp plate.exr -o out.exr --plate clean.exr").errors,
                HasSubstr("render with --aov prelit"));
}

TEST_F(PrelitCommands, ASmallerRenderAveragesThePlate) {
    render_in("", "--res 24x16");
    const Image small = read_exr(set.workspace.path("in.exr"));
    double sum = 0;
    for (const size_t pixel : {16 * 48 + 24, 16 * 48 + 25, 17 * 48 + 24, 17 * 48 + 25})
        sum += value_at(plate, pixel, "R");
    EXPECT_NEAR(value_at(small, 8 * 24 + 12, "R"), sum / 4, 1e-4);
}

TEST_F(PrelitCommands, CheckListsTheRoleOfEachLight) {
    const Outcome outcome =
        run_on(set.prelit_xml(
                   "<emitter type='point' id='rim'>" + text("role", "synthetic") + "</emitter>", 1),
               "check scene.xml --strict");
    EXPECT_EQ(outcome.status, 0) << outcome.errors;
    EXPECT_THAT(
        outcome.output,
        HasSubstr("real lights: \"directional_1\", \"constant_1\"\nsynthetic lights: \"rim\""));
}

TEST_F(PrelitCommands, AMissingPlateIsAnError) {
    const Outcome outcome =
        run_on(path_tracer() + plugin("sensor", "perspective", text("plate", "lost.exr")),
               "check scene.xml");
    EXPECT_EQ(outcome.status, 2);
    EXPECT_THAT(outcome.errors, testing::AllOf(HasSubstr("scene.xml:1:"), HasSubstr("lost.exr")));
}

TEST_F(PrelitCommands, FaultsOfTheSetUpAreNamed) {
    EXPECT_THAT(
        run_on(set.prelit_xml("", 1), "check scene.xml --res 40x40").errors,
        HasSubstr("the plate is 48x32, which is not the aspect ratio of its camera's 40x40"));
    EXPECT_THAT(complaints_about(set.prelit_xml("<shape type='cube' id='crate'>" + bsdf("prelit") +
                                                    to_world("<translate x='30'/>") + "</shape>",
                                                1)),
                HasSubstr("no plate or probe sees the stand-in \"crate\""));
    EXPECT_THAT(complaints_about(lit_view + shape("cube", bsdf("prelit"))),
                HasSubstr("give the sensor a \"plate\""));
    EXPECT_THAT(complaints_about(lit_view + shape("cube", bsdf("mask", bsdf("prelit")))),
                HasSubstr("it must be the shape's own"));
    EXPECT_THAT(
        complaints_about(lit_view + shape("cube", text("role", "synthetic") + bsdf("prelit"))),
        HasSubstr("cannot be \"synthetic\""));
    EXPECT_THAT(complaints_about(lit_view + shape("cube", text("role", "fake"))),
                HasSubstr("choose from synthetic, removed, real"));
    set.lights = emitter("constant", text("role", "synthetic"));
    EXPECT_THAT(complaints_about(set.prelit_xml("", 1)),
                HasSubstr("prelit materials but no real light"));
}

TEST_F(PrelitCommands, AMissingLightShowsInTheAlbedo) {
    set.photograph("", 32);
    EXPECT_THAT(run_on(set.prelit_xml("", 4), "render scene.xml").errors,
                Not(HasSubstr("warning")));
    set.lights = PrelitSet::sky();
    EXPECT_THAT(run_on(set.prelit_xml("", 4), "render scene.xml --stats stats.json").errors,
                HasSubstr("is a real light missing"));
    EXPECT_THAT(read_file(set.workspace.path("stats.json")), HasSubstr("albedo_above_one"));
}

}  // namespace
}  // namespace scrim
