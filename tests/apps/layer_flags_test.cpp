#include "core/image/formats.h"
#include "tests/support/program.h"

namespace scrim {
namespace {

using testing::HasSubstr;

std::string two_lamps(double key, const std::string& second_group = "fill") {
    const auto lamp = [](const std::string& group, const std::string& color, const std::string& x) {
        return shape("sphere",
                     "<point name='center' value='" + x + ",0,2'/>" + number("radius", 0.3) +
                         emitter("area", text("light_group", group) + rgb("radiance", color)));
    };
    return path_tracer() + camera_at("0,0,5", 20) + shape("rectangle") +
           shape("sphere", number("radius", 0.4)) +
           lamp("key", std::to_string(20 * key) + ", 0, 0", "1.5") +
           lamp(second_group, "0, 20, 0", "-1.5");
}

TEST(LayerFlags, RegradingALightAgreesWithRenderingItBrighter) {
    const Workspace workspace;
    workspace.write_scene(two_lamps(1));
    ASSERT_EQ(run_scrim(workspace, "scene.xml -q --float --spp 1024 --aov light_groups -o one.exr")
                  .status,
              0);
    ASSERT_EQ(run_scrim(workspace, "comp one.exr --gain key=2 -o graded.exr").status, 0);
    workspace.write_scene(two_lamps(2));
    ASSERT_EQ(run_scrim(workspace, "scene.xml -q --float --spp 1024 --seed 1 -o two.exr").status,
              0);

    const Image graded = read_exr(workspace.path("graded.exr"));
    const Image truth = read_exr(workspace.path("two.exr"));
    for (const char* color : {"R", "G"}) {
        Estimate difference;
        for (size_t pixel = 0; pixel < truth.window.pixel_count(); ++pixel)
            difference.add(graded.pixel(pixel)[graded.find_channel(color).value_or(0)] -
                           truth.pixel(pixel)[truth.find_channel(color).value_or(0)]);
        EXPECT_TRUE(difference.agrees_with(0)) << color;
        EXPECT_LT(difference.standard_error(), 1e-3);
    }
}

TEST(LayerFlags, WriteSingleLayersAndAHeader) {
    const Workspace workspace;
    workspace.write_scene(two_lamps(1));
    ASSERT_EQ(
        run_scrim(workspace, "scene.xml --aov Z,light_group_key --path 'a=CDL' --seed 5 --spp 3")
            .status,
        0);
    const Image image = read_exr(workspace.path("scene.exr"));
    EXPECT_EQ(image.channels.size(), 3 + 1 + 3 + 6);
    EXPECT_THAT(image.exact_channels, testing::ElementsAre("Z"));
    EXPECT_EQ(std::get<int>(image.attributes.at("scrim/seed")), 5);
    EXPECT_EQ(std::get<int>(image.attributes.at("scrim/samples")), 3);
}

TEST(LayerFlags, RefuseWhatCannotBeWritten) {
    const Workspace workspace;
    const auto errors = [&](const std::string& flags) {
        const Outcome outcome = run_scrim(workspace, "render scene.xml --strict " + flags);
        EXPECT_EQ(outcome.status, 2) << flags;
        return outcome.errors;
    };
    workspace.write_scene(two_lamps(1));
    EXPECT_THAT(errors("--aov light_group_kye"), HasSubstr(R"(did you mean "light_group_key")"));
    EXPECT_THAT(errors("--path 'a=C<RX>L'"), HasSubstr("at position 4"));
    EXPECT_THAT(errors("--path 'rest=CL'"), HasSubstr(R"("rest" is taken)"));
    EXPECT_THAT(errors("--path 'a=CL' --path 'a=CDL'"), HasSubstr("already"));
    EXPECT_THAT(errors("--path 'a=C.*' --path 'b=CDL'"), HasSubstr(R"("b" is black)"));
    EXPECT_THAT(errors("--aov Z -o a.png"), HasSubstr("only an .exr"));
    workspace.write_scene(two_lamps(1, "a.b") + emitter("constant", text("light_group", "a b")));
    EXPECT_THAT(errors("--aov all"), HasSubstr(R"(would both be written as "a_b")"));
}

}  // namespace
}  // namespace scrim
