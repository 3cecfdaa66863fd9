#include <gmock/gmock.h>

#include <filesystem>

#include "apps/lookdev/layout.h"
#include "core/image/formats.h"
#include "core/io/frame_name.h"
#include "tests/support/program.h"

namespace scrim {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

class Lookdev : public testing::Test {
protected:
    Lookdev() {
        write_material("a.xml", bsdf("three_lobe", number("metallic", 1)));
        write_material("b.xml", bsdf("twosided", bsdf("kulla_conty", textured("roughness", 0.5))));
        write_material("matte.xml",
                       "<default name='shade' value='0.5'/><bsdf type='diffuse' id='m'><rgb "
                       "name='reflectance' value='$shade'/></bsdf>");
    }

    void write_material(const std::string& name, const std::string& body) const {
        workspace.write(name, "<scene version='3.0.0'>" + body + "</scene>");
    }

    Outcome run(const std::string& arguments) const {
        return run_scrim(workspace, "lookdev -q --res 32x24 --spp 4 " + arguments);
    }

    std::string refusal(const std::string& arguments) const {
        const Outcome outcome = run(arguments);
        EXPECT_EQ(outcome.status, 2) << arguments;
        return outcome.errors;
    }

    /// The red in the middle of a cell of the first row.
    float middle_of(int column, const std::string& file = "out.exr") const {
        const Image sheet = read_exr(workspace.path(file));
        return sheet.pixel((17 + 12) * sheet.window.width + 3 + column * 35 + 16)[2];
    }

    Workspace workspace;
};

TEST_F(Lookdev, NeedsNoOptions) {
    EXPECT_EQ(run("").status, 0);
    EXPECT_TRUE(std::filesystem::exists(workspace.path("lookdev.png")));
}

TEST_F(Lookdev, AWedgeInAFurnaceShowsEachAlbedo) {
    for (const std::string name : {"reflectance", "m.reflectance", "shade"}) {
        ASSERT_EQ(
            run("matte.xml --furnace --spp 256 -o out.exr --wedge " + name + "=0.2:1:3").errors,
            "");
        for (int column = 0; column < 3; ++column)
            EXPECT_NEAR(middle_of(column), 0.2 + 0.4 * column, 0.02) << name;
    }
}

TEST_F(Lookdev, AWedgeReachesNestedMaterialsAndReplacesTextures) {
    ASSERT_EQ(run("b.xml --wedge roughness=0.1 -o wedged.exr").errors, "");
    write_material("b.xml", bsdf("twosided", bsdf("kulla_conty", number("roughness", 0.1))));
    ASSERT_EQ(run("b.xml -o out.exr").errors, "");
    EXPECT_EQ(middle_of(0), middle_of(0, "wedged.exr"));
}

TEST_F(Lookdev, RefusesWhatCannotWorkBeforeRendering) {
    EXPECT_THAT(refusal("a.xml b.xml --wedge roughnes=0:1:6"),
                HasSubstr("did you mean \"roughness\""));
    EXPECT_THAT(refusal("a.xml --wedge roughness=0:2:3"), HasSubstr("from 0 to 1"));
    EXPECT_THAT(refusal("a.xml --wedge roughness=0:1"), HasSubstr("FROM:TO:STEPS"));
    EXPECT_THAT(refusal("a.xml --env dusk"), HasSubstr("daylight"));
    EXPECT_THAT(refusal("a.xml --mesh a.xml"), HasSubstr(".ply"));
    write_material("two.xml", bsdf("diffuse") + bsdf("diffuse"));
    EXPECT_THAT(refusal("two.xml"), HasSubstr("this has 2"));
    EXPECT_FALSE(std::filesystem::exists(workspace.path("lookdev.png")));
    EXPECT_THAT(run("a.xml matte.xml --wedge roughness=0,1").errors,
                HasSubstr("matte.xml: warning"));
}

TEST_F(Lookdev, TakesAMeshOfAnySizeAndTurnsIt) {
    workspace.write("far $away.obj",
                    "v 900 0 0\nv 1100 0 0\nv 1100 200 0\nv 900 200 0\nf 1 2 3 4\n");
    workspace.write_exr("sky.exr", 4, 2, std::vector(8, 2.F));
    ASSERT_EQ(
        run("matte.xml --mesh 'far $away.obj' --env sky.exr --spp 64 --turntable 2 -o 'out_##.exr'")
            .errors,
        "");
    EXPECT_GT(middle_of(0, "out_01.exr"), 0.5);
    EXPECT_EQ(middle_of(0, "out_02.exr"), 0);  // Its back.
}

TEST(LookdevLayout, TheFirstWedgeRunsAcross) {
    Sheet sheet;
    const std::vector<Look> looks =
        lay_out({.materials = {"x/a.xml", "b.xml"},
                 .wedges = {parse_wedge("r=0:1:3"), parse_wedge("s=5,6")},
                 .lightings = {lighting_named("studio")},
                 .integrators = {""}},
                sheet);
    EXPECT_THAT(sheet.columns, ElementsAre("r 0", "r 0.5", "r 1"));
    EXPECT_THAT(sheet.rows, ElementsAre("a, studio, s 5", "a, studio, s 6", "b, studio, s 5",
                                        "b, studio, s 6"));
    EXPECT_EQ(looks.at(7).material, "b.xml");
    EXPECT_EQ(looks.at(7).settings, (MaterialFile::Settings{{"s", 5}, {"r", 0.5}}));
}

TEST(FrameName, TakesHashesAndPrintf) {
    EXPECT_EQ(with_frame_number("a#/b.####.exr", 12), "a#/b.0012.exr");
    EXPECT_EQ(with_frame_number("b.%04d.exr", -3), "b.-003.exr");
    EXPECT_EQ(with_frame_number("b%d.exr", 1001), "b1001.exr");
    EXPECT_FALSE(has_frame_number("#/100%.exr"));
}

}  // namespace
}  // namespace scrim
