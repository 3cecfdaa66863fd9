#include <gmock/gmock.h>

#include <filesystem>

#include "apps/comp/color_layers.h"
#include "core/math/bounds.h"
#include "tests/support/gltf_file.h"
#include "tests/support/program.h"

namespace scrim {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

class AssetCommands : public GltfTest {
protected:
    AssetCommands() { file.add_card(unlit("", "'name': 'glow',"), "{'name': 'card'}"); }

    Outcome run(const std::string& arguments) const {
        workspace.write("a.glb", file.as_glb());
        return run_scrim(workspace, arguments);
    }

    FrontPicture render(const std::string& flags) const {
        const Outcome outcome =
            run("render a.glb -q --res 16x16 --spp 16 -o a.exr --strict " + flags);
        EXPECT_EQ(outcome.errors, "");
        const Image image = read_exr(workspace.path("a.exr"));
        return {with_channels(image, {"R", "G", "B", "A"})};
    }

    /// The share of the frame's width and height that the asset spans, and whether it meets the
    /// edge.
    static std::tuple<float, float, bool> extent_in(const Image& image) {
        Bounds box;
        for (int y = 0, pixel = 0; y < image.window.height; ++y) {
            for (int x = 0; x < image.window.width; ++x) {
                if (image.pixel(pixel++)[0] > 0.5F) box.add({float(x), float(y), 0});
            }
        }
        const auto width = float(image.window.width), height = float(image.window.height);
        return {(box.high.x - box.low.x + 1) / width, (box.high.y - box.low.y + 1) / height,
                box.low.x == 0 || box.low.y == 0 || box.high.x == width - 1 ||
                    box.high.y == height - 1};
    }
};

TEST_F(AssetCommands, SayWhatTheyMakeUp) {
    const Outcome outcome = run("a.glb --res 8x6 --spp 1");
    EXPECT_EQ(outcome.status, 0);
    EXPECT_THAT(outcome.errors, AllOf(HasSubstr("a.glb: note: it has no camera"),
                                      HasSubstr("gets the studio lighting")));
    EXPECT_TRUE(std::filesystem::exists(workspace.path("a.exr")));
    EXPECT_THAT(run("check a.glb --env daylight").errors, Not(HasSubstr("studio")));

    file = file.with("/extensions/KHR_lights_punctual/lights",
                     "[{'type': 'directional', 'intensity': 3217}]")
               .with("/nodes/1", "{'extensions': {'KHR_lights_punctual': {'light': 0}}}");
    EXPECT_THAT(run("check a.glb").errors,
                AllOf(Not(HasSubstr("studio")), HasSubstr("try --set asset.exposure=-10")));
    EXPECT_THAT(run("check a.glb --set asset.exposure=-10").errors, Not(HasSubstr("try --set")));
    EXPECT_THAT(run("check a.glb --set asset.lights=false").errors, HasSubstr("studio"));
}

TEST_F(AssetCommands, FrameAnAssetOfAnySizeInAFrameOfAnyShape) {
    for (const char* scale : {"[1e-3, 3e-4, 1]", "[300, 1000, 1]"}) {
        file = file.with("/nodes/0/scale", scale);
        for (const char* size : {"80x30", "30x80"}) {
            ASSERT_EQ(
                run(std::string("render a.glb --spp 4 --env none -o a.exr --res ") + size).status,
                0);
            const auto [across, down, is_cut] =
                extent_in(with_channels(read_exr(workspace.path("a.exr")), {"R"}));
            EXPECT_NEAR(std::max(across, down), 0.85, 0.04) << scale << size;
            EXPECT_FALSE(is_cut);
        }
    }
}

TEST_F(AssetCommands, KeepOneFramingThroughAnAnimation) {
    file.animate(0, "translation", {0, 1}, {0, 0, 0, 6, 0, 0});
    const FrontPicture first = render("--env none --frames 0"),
                       last = render("--env none --frames 24");
    EXPECT_NEAR(first.centroid().x, -1.275, 0.03);
    EXPECT_NEAR(last.centroid().x, 1.275, 0.03);
}

TEST_F(AssetCommands, UseTheCamerasOfTheFile) {
    file = file.with("/nodes/0/translation", "[1, 0.5, 0]");
    file.add("cameras",
             "{'type': 'perspective', 'perspective': {'yfov': 0.9272952, 'znear': 0.1, "
             "'aspectRatio': 2}}");
    file.add("cameras",
             "{'name': 'plan', 'type': 'orthographic', 'orthographic': {'xmag': 4, 'ymag': 4, "
             "'znear': 0, 'zfar': 9}}");
    file.add("nodes",
             "{'name': 'main', 'camera': 0, 'translation': [0, 0, 8], 'scale': [2, 3, 4]}");
    file.add("nodes", "{'name': 'flat', 'camera': 1, 'translation': [0, 0, 8]}");
    // Each sees eight units across, so the picture is half the size of the `front_view`.
    for (const char* flags : {"", "--camera flat", "--camera plan", "--sensor 1"}) {
        const FrontPicture picture = render(std::string("--env none ") + flags);
        EXPECT_NEAR(picture.total(), 1, 0.01) << flags;
        EXPECT_NEAR(picture.centroid().x, 0.5, 0.01);
        EXPECT_NEAR(picture.centroid().y, 0.25, 0.01);
    }
    EXPECT_NEAR(render("--env none --camera overview").total(), 16 * 0.85 * 0.85, 0.2);
    EXPECT_NEAR(render("--env none --set main.fov=90").total(), 0.25, 0.01);
    EXPECT_THAT(run("check a.glb").output, HasSubstr("960x480"));
    EXPECT_THAT(run("check a.glb --camera side").errors,
                HasSubstr(R"(no camera "side"; it has "main", "flat", "overview")"));
}

TEST_F(AssetCommands, SetAnyNodeMaterialOrChoiceInAnyOrder) {
    file.add("materials", json_of(unlit("'baseColorFactor': [0.5, 0, 0, 1]", "'name': 'dim',")));
    file = file.with("/meshes/0/primitives/0/extensions",
                     "{'KHR_materials_variants': {'mappings': [{'material': 1, 'variants': [0]}]}}")
               .with("/extensions/KHR_materials_variants/variants", "[{'name': 'dark'}]");
    EXPECT_NEAR(render("--set glow.emission_luminance=3").at(0, 0), 3, 0.01);
    EXPECT_NEAR(render("--set dim.emission_luminance=3 --set asset.variant=dark").at(0, 0), 1.5,
                0.01);
    EXPECT_NEAR(render("--set card.visible_camera=false --env furnace --set environment.radiance=2")
                    .at(0, 0),
                2, 0.01);
    EXPECT_EQ(render("--set environment.visible_camera=false").at(-1.9F, 1.9F, 3), 0);
    EXPECT_EQ(run("check a.glb --set card.roughness=1").status, 2);
}

TEST_F(AssetCommands, TakeAnEnvironmentForAnyScene) {
    workspace.write_exr("sky.exr", 2, 2, {4, 4, 4, 4});
    EXPECT_NEAR(render("--env sky.exr").at(-1.99F, 1.99F), 4, 0.2);
    workspace.write_scene(front_view() + emitter("constant", rgb("radiance", "9")));
    ASSERT_EQ(run("render scene.xml -o a.exr --env sky.exr --strict").status, 0);
    EXPECT_NEAR(read_exr(workspace.path("a.exr")).values[0], 4, 1e-3);
    EXPECT_THAT(run("check a.glb --env dusk").errors,
                HasSubstr("the built-in lightings are studio"));
}

TEST_F(AssetCommands, TestFindsAssetsThatNoSceneHolds) {
    std::filesystem::create_directory(workspace.path("t"));
    for (const char* name : {"t/alone.glb", "t/held.glb", "t/scene.glb"})
        workspace.write(name, file.as_glb());
    workspace.write("t/scene.xml", "<scene version='3.0.0'>" + front_view() +
                                       shape("gltf", text("filename", "held.glb")) + "</scene>");
    const std::string command = "test t --res 16x16 --spp 16";
    ASSERT_EQ(run(command + " --update").status, 0);
    EXPECT_TRUE(std::filesystem::exists(workspace.path("t/alone.reference.exr")));
    EXPECT_THAT(run(command).output, HasSubstr("3 scenes, 0 skipped, 0 failed"));
    workspace.write(
        "t/alone.glb",
        file.with("/materials/0/pbrMetallicRoughness/baseColorFactor", "[1, 0.8, 1, 1]").as_glb());
    EXPECT_THAT(run(command).output, HasSubstr("different alone.glb"));
}

TEST_F(AssetCommands, CheckpointsNoticeEveryFileAndFlag) {
    workspace.write("b.gltf", file.as_gltf("b.bin"));
    workspace.write("b.bin", file.binary);
    const std::string command = "render b.gltf -q --res 8x8 --checkpoint 100 --resume --spp ";
    ASSERT_EQ(run(command + "2").status, 0);
    EXPECT_EQ(run(command + "4").errors, "");
    EXPECT_THAT(run(command + "8 --env overcast").errors, HasSubstr("made without --env=overcast"));
    EXPECT_THAT(run(command + "8 --camera overview").errors,
                HasSubstr("made without --camera=overview"));
    workspace.write("b.bin", file.binary + "more");
    EXPECT_THAT(run(command + "8").errors, HasSubstr("b.bin is not the same file"));
}

TEST_F(AssetCommands, ShardsMergeToTheBitsOfOneThread) {
    file = gltf_sample();
    const std::string command =
        "render a.glb -q --res 80x40 --spp 4 --frames 5 --env studio --set sensor.shutter_close=1 "
        "-o ";
    ASSERT_EQ(run(command + "whole.exr -t 1").errors, "");
    for (const char* shard : {"0.exr --shard 0/2", "1.exr --shard 1/2"}) run(command + shard);
    run("merge 0.exr 1.exr -o merged.exr");
    EXPECT_EQ(run("diff --exact whole.exr merged.exr").status, 0);

    workspace.write_exr("sky.exr", 2, 2, {1, 1, 1, 1});
    ASSERT_EQ(
        run("farm a.glb --frames 1-2 --env sky.exr --camera overview --openjd job.json").errors,
        "");
    EXPECT_THAT(read_file(workspace.path("job.json")),
                AllOf(HasSubstr("--env=/"), HasSubstr("--camera=overview")));
}

TEST_F(AssetCommands, LookdevShowsVersionsAtOneScale) {
    workspace.write("small.glb", file.with("/nodes/0/scale", "[0.5, 0.5, 1]").as_glb());
    ASSERT_EQ(run("lookdev a.glb small.glb -q --res 64x48 --spp 16 --furnace --wedge "
                  "emission_luminance=9 -o out.exr")
                  .errors,
              "");
    const Image sheet = with_channels(read_exr(workspace.path("out.exr")), {"R"});
    std::array<double, 2> areas{};
    for (size_t pixel = 0; pixel < sheet.values.size(); ++pixel)
        areas[2 * (pixel % sheet.window.width) / sheet.window.width] +=
            std::max(sheet.values[pixel] - 1, 0.F) / 8;
    EXPECT_GT(areas[0], 0.3 * 64 * 48);
    EXPECT_NEAR(areas[1] / areas[0], 0.25, 0.02);
}

TEST_F(AssetCommands, LookdevShowsVariantsTurnsAndAssetsAsMeshes) {
    const std::string top = SCRIM_SOURCE_DIR "/assets/examples/top.glb",
                      small = " --res 8x6 --spp 1 ";
    EXPECT_THAT(run("lookdev " + top + small + "--turntable 2 -o a.html").errors,
                HasSubstr("Rendered 6 pictures"));
    EXPECT_THAT(read_file(workspace.path("a.html")),
                AllOf(HasSubstr("lacquer"), HasSubstr("amber")));
    EXPECT_THAT(run("lookdev '" + top + "#brass'" + small).errors, HasSubstr("Rendered 1 picture"));
    EXPECT_THAT(run("lookdev a.glb --set glow.coat_weight=2" + small).errors,
                HasSubstr("from 0 to 1"));
    EXPECT_EQ(run("lookdev -q --mesh " + top + small).errors, "");
    EXPECT_THAT(run("lookdev '" + top + "#gold'" + small).errors,
                HasSubstr("none is named \"gold\""));
}

}  // namespace
}  // namespace scrim
