#include <gmock/gmock.h>

#include "tests/support/program.h"

namespace scrim {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

/// Works on one pixel, whose layers are in in.exr.
class Comp : public testing::Test {
protected:
    Comp() {
        add_color("", {3, 2, 1});
        add_color("light_group_key.", {2, 0.5F, 0});
        add_color("light_group_fill.", {1, 1.5F, 1});
        add_color("direct_diffuse.", {1, 1, 1});
        add_color("shadow_group_key.", {1, 2, 3});
        add_color("variance.", {1, 1, 1});
        add_color("albedo.", {0.5F, 0.5F, 0.5F});
        add("A", 0.5F);
        add("Z", 0.1F);
        input.exact_channels = {"Z"};
        input.attributes["cryptomatte/3ae39a5/name"] = "CryptoObject";
    }

    void add(const std::string& channel, float value) {
        if (!input.find_channel(channel)) input.channels.push_back(channel);
        input.values.resize(input.channels.size());
        input.values[input.find_channel(channel).value()] = value;
    }

    void add_color(const std::string& prefix, const std::array<float, 3>& color) {
        for (int i = 0; i < 3; ++i) add(prefix + "RGB"[i], color[i]);
    }

    Outcome run(const std::string& arguments) const {
        write_exr(workspace.path("in.exr"), input, Precision::half);
        return run_scrim(workspace, "comp in.exr " + arguments, "OCIO=");
    }

    std::string refusal(const std::string& arguments) const {
        const Outcome outcome = run(arguments);
        EXPECT_EQ(outcome.status, 2) << arguments;
        return outcome.errors;
    }

    Image output() const { return read_exr(workspace.path("out.exr")); }

    std::vector<float> color(const std::string& prefix = "") const {
        const Image image = output();
        const auto at = [&](char name) {
            return image.values[image.find_channel(prefix + name).value()];
        };
        return {at('R'), at('G'), at('B')};
    }

    Workspace workspace;
    Image input{.frame = {0, 0, 4, 4}, .window = {2, 1, 1, 1}};
};

TEST_F(Comp, ScalesGroupsByEitherNameAndKeepsThemSummingToTheBeauty) {
    ASSERT_EQ(run("-o out.exr --gain key=2 --gain light_group_fill=1,0,0.5").status, 0);
    EXPECT_THAT(color(), ElementsAre(5, 1, 0.5));
    EXPECT_THAT(color("light_group_key."), ElementsAre(4, 1, 0));
    EXPECT_THAT(color("light_group_fill."), ElementsAre(1, 0, 0.5));
    EXPECT_THAT(color("shadow_group_key."), ElementsAre(2, 4, 6));
}

TEST_F(Comp, LeavesLightThatIsInNoLayerAsItIs) {
    ASSERT_EQ(run("-o out.exr --gain direct_diffuse=3").status, 0);
    EXPECT_THAT(color(), ElementsAre(5, 4, 3));
    EXPECT_FALSE(output().find_channel("shadow_group_key.R"));
}

TEST_F(Comp, ALampThatIsSwitchedOffLeavesNoGhost) {
    add_color("", {1000.2F, 1000.3F, 0});  // As halves, 1000 and 1000.5.
    add_color("light_group_key.", {1000, 1000, 0});
    add_color("light_group_fill.", {0.2F, 0.3F, 0});
    ASSERT_EQ(run("-o out.exr --gain key=0").status, 0);
    EXPECT_THAT(color(), testing::Pointwise(testing::FloatNear(3e-4), {0.2F, 0.3F, 0.F}));
}

TEST_F(Comp, PassesDataThroughAndSaysWhatItDrops) {
    EXPECT_THAT(run("-o out.exr --gain key=2").errors, HasSubstr("direct_diffuse, variance"));
    const Image image = output();
    EXPECT_FALSE(image.find_channel("variance.R") || image.find_channel("direct_diffuse.R"));
    EXPECT_THAT(color("albedo."), testing::Each(0.5));
    EXPECT_EQ(image.values[image.find_channel("A").value()], 0.5F);
    EXPECT_EQ(image.values[image.find_channel("Z").value()], 0.1F);
    EXPECT_EQ(image.exact_channels, input.exact_channels);
    EXPECT_THAT(image.attributes, testing::IsSupersetOf(input.attributes));
    EXPECT_EQ(image.window.x, 2);
}

TEST_F(Comp, ChangesNothingWithGainsOfOne) {
    EXPECT_EQ(run("-o out.exr --gain key=1").errors, "");
    EXPECT_EQ(read_file(workspace.path("out.exr")), read_file(workspace.path("in.exr")));
}

TEST_F(Comp, NeverMakesInfinities) {
    ASSERT_EQ(run("-o out.exr --gain key=3e38").status, 0);

    EXPECT_EQ(color()[0], std::numeric_limits<float>::max());
}

TEST_F(Comp, WritesDisplayImagesWithStraightAlpha) {
    ASSERT_EQ(run("-o out.png --gain fill=0 --exposure -2").status, 0);
    EXPECT_THAT(read_stored_image(workspace.path("out.png")).bytes, ElementsAre(255, 137, 0, 128));
    ASSERT_EQ(run("-o out.jpg --gain fill=0 --exposure -2").status, 0);
    EXPECT_NEAR(read_stored_image(workspace.path("out.jpg")).bytes[0], 188, 2);
}

TEST_F(Comp, PrefersALayerToAGroupOfTheSameName) {
    add_color("light_group_direct_diffuse.", {0, 0, 0});
    EXPECT_THAT(run("-o out.exr --gain direct_diffuse=0").errors, HasSubstr("the group is"));
    EXPECT_THAT(color(), ElementsAre(2, 1, 0));
}

TEST_F(Comp, RefusesGainsThatMeanNothing) {
    EXPECT_THAT(refusal("-o out.exr --gain kee=2"),
                testing::AllOf(HasSubstr("did you mean \"key\""), HasSubstr("light_group_fill"),
                               HasSubstr("shading layers: \"direct_diffuse\"")));
    for (const std::string layer : {"Z", "albedo", "variance", "shadow_group_key"})
        EXPECT_THAT(refusal("-o out.exr --gain " + layer + "=2"), HasSubstr("no share"));
    EXPECT_THAT(refusal("-o out.exr --gain key=2 --gain direct_diffuse=2"), HasSubstr("not both"));
    EXPECT_THAT(refusal("-o out.exr --gain key=2 --gain light_group_key=2"),
                HasSubstr("two gains"));
    for (const std::string gain : {"key", "=2", "key=", "key=x", "key=nan", "key=inf", "key=1e39",
                                   "key=-1", "key=1,2", "key=1,", "key=1,,2,3", "key=1,2,3,4"}) {
        EXPECT_THAT(refusal("-o out.exr --gain " + gain), HasSubstr("expected NAME=G"));
    }
    EXPECT_THROW(output(), InputError);
}

TEST_F(Comp, RefusesFilesAndFlagsThatCannotWork) {
    EXPECT_THAT(refusal("-o ./in.exr --gain key=2"), HasSubstr("this is the input"));
    EXPECT_THAT(refusal("-o out.gif"), HasSubstr(".html"));
    EXPECT_THAT(refusal("-o out.png --float"), HasSubstr("only an EXR"));
    EXPECT_THAT(refusal("-o out.exr --view filmic"), HasSubstr("stays linear"));
    input = {input.frame, input.window, {"Y"}, {1}};
    EXPECT_THAT(refusal("-o out.exr"), HasSubstr("in.exr: it has no beauty"));
    add_color("", {1, 1, 1});
    EXPECT_THAT(refusal("-o out.html"), HasSubstr("--aov light_groups"));
}

TEST_F(Comp, KeepsNamesOutOfAPagesMarkup) {
    add_color("light_group_</script><b>\xff.", {0, 0, 0});
    ASSERT_EQ(run("-o out.html").status, 0);
    const std::string page = read_file(workspace.path("out.html"));
    EXPECT_THAT(page, HasSubstr("\\u003c/script>\\u003cb>"));
    EXPECT_THAT(page, Not(HasSubstr("<b>")));
}

}  // namespace
}  // namespace scrim
