#include <ImfThreading.h>
#include <tbb/global_control.h>

#include <csignal>
#include <future>

#include "tests/support/program.h"
#include "tests/support/scene_in_memory.h"

namespace scrim {
namespace {

SceneDescription sheet_on_stage() {
    SceneDescription scene = empty_stage();
    scene.add_to(WavySheet(12).add_to(scene, "sheet"), "bsdf", "bsdf", "diffuse", "paint");
    scene.set(scene.at("sky"), "light_group", "sky");
    return scene;
}

/// The first error of a commit.
Diagnostic refusal_of(const SceneDescription& scene,
                      const RenderSettings& settings = small_render()) {
    try {
        Session(test_context(), scene, settings).commit();
    } catch (const InputError& error) {
        return *std::ranges::find(error.diagnostics(), Severity::error, &Diagnostic::severity);
    }
    return {.text = "it was accepted"};
}

TEST(Library, ArraysGiveTheBitsOfTheSameFiles) {
    const Workspace workspace;
    const WavySheet sheet(12);
    const std::vector<float> grey{0.1F, 0.9F, 0.4F, 0.2F, 0.7F, 0.3F};
    workspace.write_exr("grey.exr", 3, 2, grey);
    const auto picture = [&](bool is_from_memory) {
        SceneDescription scene = empty_stage();
        scene.remove(scene.at("sky"));
        const NodeId mesh = is_from_memory ? sheet.add_to(scene) : scene.add("shape", "ply");
        if (!is_from_memory)
            scene.set(mesh, "filename", workspace.write("sheet.ply", sheet.as_ply()));
        const NodeId paint = scene.add_to(mesh, "bsdf", "bsdf", "diffuse");
        for (const NodeId image : {scene.add_to(paint, "reflectance", "texture", "bitmap"),
                                   scene.add("emitter", "envmap")})
            is_from_memory ? scene.set(image, "data", Array(grey, {2, 3}))
                           : scene.set(image, "filename", workspace.path("grey.exr"));
        return render_afresh(scene);
    };
    EXPECT_TRUE(have_same_bits(picture(true), picture(false)));
}

TEST(Library, APrimvarFromMemoryColoursItsFaces) {
    SceneDescription scene = empty_stage();
    const NodeId mesh = WavySheet(1).add_to(scene);
    scene.set(mesh, "face_tint", Array(std::vector{0.2F, 0.4F, 0.6F, 0.2F, 0.4F, 0.6F}, {2, 3}));
    const NodeId light = scene.add_to(mesh, "emitter", "emitter", "area");
    scene.set(scene.add_to(light, "radiance", "texture", "mesh_attribute"), "name", "face_tint");
    const Image image = render_afresh(scene);
    const Rgbf middle = color_at(image, 8 * 24 + 12);
    EXPECT_NEAR(middle.r, 0.2F, 1e-6);
    EXPECT_NEAR(middle.b, 0.6F, 1e-6);
}

TEST(Library, RefusesBadArraysAndValuesByName) {
    const float nan = std::nanf("");
    const std::vector<std::tuple<std::string, Value, std::string>> cases{
        {"indices", Array(std::vector{0, 1, 169}),
         "has 169 in row 0, and the vertices are 0 to 168"},
        {"indices", Array(std::vector{0, -1, 2}), "has -1 in row 0"},
        {"indices", Array(std::vector{0, 1}), "must have rows of 3 numbers"},
        {"indices", Array(std::vector{0.F, 1.F, 2.F}), "must hold integers"},
        {"uvs", Array(std::vector{0.F, 1.F}), "has 1 rows, and needs 169"},
        {"normals", Array(std::vector(size_t{3} * 169, nan)), "has a NaN or an infinity in row 0"},
        {"positions", 1.5, "must be an array of floats, not <float>"},
        {"to_world", Matrix::translate({nan, 0, 0}), "must be finite"},
        {"to_world", Animation{}, "needs one key or more"}};
    for (const auto& [parameter, value, cause] : cases) {
        SceneDescription scene = sheet_on_stage();
        scene.set(scene.at("sheet"), parameter, value);
        const Diagnostic error = refusal_of(scene);
        EXPECT_EQ(std::tie(error.code, error.node, error.parameter),
                  std::tuple(Code::bad_value, "sheet", parameter));
        EXPECT_THAT(error.text, testing::HasSubstr(cause));
    }
    EXPECT_THROW(Array(std::vector{1.F, 2.F}, {3}), InputError);
    EXPECT_THROW(sheet_on_stage().set({99}, "radius", 1), InputError);
    EXPECT_THROW(sheet_on_stage().add("shape", "sphere", "sheet"), InputError);
}

TEST(Library, RefusesBadSettings) {
    for (const RenderSettings& settings : std::vector<RenderSettings>{{.spp = 0},
                                                                      {.resolution = {{0, 4}}},
                                                                      {.max_resolution = -1},
                                                                      {.crop = {{-1, 0, 4, 4}}},
                                                                      {.max_depth = -2},
                                                                      {.noise = 0.F},
                                                                      {.sensor = -1},
                                                                      {.shard = {{2, 2}}}})
        EXPECT_THAT(refusal_of(sheet_on_stage(), settings).text, testing::StartsWith("expected"));
    EXPECT_THROW(Context({.threads = 0}), InputError);
    EXPECT_THROW(Session(test_context(), {}).image(), InputError);
    EXPECT_THROW(
        write_image(test_context(), "never.exr", {.window = {0, 0, 2, 2}, .channels = {"Y"}}),
        InputError);
}

TEST(Library, AFailedCommitKeepsTheLastPictureAndCanBeMended) {
    Session session(test_context(), sheet_on_stage(), small_render());
    const Image before = rendered(session);
    const NodeId paint = session.scene().at("paint");
    session.scene().set(paint, "reflectance", Reference{"nothing"});
    EXPECT_THROW(session.render(), InputError);
    EXPECT_TRUE(have_same_bits(session.image(), before));
    session.scene().unset(paint, "reflectance");
    session.scene().set(paint, "reflectence", 0.1);
    EXPECT_TRUE(have_same_bits(rendered(session), before));
    ASSERT_EQ(session.diagnostics().size(), 1);
    EXPECT_EQ(session.diagnostics()[0].code, Code::unknown_parameter);
}

TEST(Library, PausesCancelsAndCheckpointsChangeNoBit) {
    const Workspace workspace;
    const RenderSettings settings{.spp = 40, .resolution = {{130, 70}}};
    const SceneDescription scene = sheet_on_stage();
    Session first(test_context(), scene, settings);
    EXPECT_EQ(first.render({.seconds = 0}), RenderStatus::paused);
    EXPECT_EQ(first.render({}, {.on_tile = [&](const Image& /*tile*/) { first.cancel(); }}),
              RenderStatus::cancelled);
    EXPECT_LT(first.stats().spp_reached, 40);
    first.save_checkpoint(workspace.path("part"));

    Session second(test_context(), scene, settings);
    EXPECT_FALSE(second.resume(workspace.path("part")));
    double progress = 0;
    EXPECT_EQ(second.render({}, {.on_progress = [&](double done) { progress = done; }}),
              RenderStatus::finished);
    EXPECT_GT(progress, 0.5);
    const Image whole = render_afresh(scene, settings);
    EXPECT_TRUE(have_same_bits(second.image(), whole));
    EXPECT_TRUE(have_same_bits(rendered(first), whole));

    second.scene().set(scene.at("paint"), "reflectance", 0.1);
    EXPECT_THROW(second.resume(workspace.path("part")), InputError);
}

TEST(Library, RendersAnyFrameOfOneDescription) {
    SceneDescription scene = sheet_on_stage();
    const NodeId sheet = scene.at("sheet");
    scene.set(sheet, "to_world", Animation{{0, Matrix()}, {4, Matrix::translate({1, 0, 0})}});
    Session session(test_context(), scene, small_render());
    const Image at_start = rendered(session);
    session.settings().frame = 4;
    scene.set(sheet, "to_world", Matrix::translate({1, 0, 0}));
    EXPECT_TRUE(have_same_bits(rendered(session), render_afresh(scene)));
    EXPECT_FALSE(have_same_bits(session.image(), at_start));

    const Workspace workspace;
    const std::string path = workspace.write_scene(camera_at("0,0,$frame", 20));
    EXPECT_THAT(refusal_of(load_scene(path, {.frame = 1}), {.frame = 2}).text,
                testing::HasSubstr("load it again for frame 2"));
}

TEST(Library, MergesComparesAndRegrades) {
    const Workspace workspace;
    RenderSettings settings{.spp = 16,
                            .resolution = {{130, 70}},
                            .aovs = {"light_groups", "variance"},
                            .float_output = true};
    const Image whole = render_afresh(sheet_on_stage(), settings);
    std::vector<std::string> paths;
    for (const int index : {0, 1}) {
        settings.shard = {index, 2};
        paths.push_back(workspace.path(std::to_string(index) + ".exr"));
        write_image(test_context(), paths.back(), render_afresh(sheet_on_stage(), settings));
    }
    EXPECT_TRUE(
        compare(test_context(), whole, merge_shards(paths).image, {.is_exact = true}).is_same());

    const Regraded brighter = regrade(whole, {{"sky", {2, 2, 2}}});
    EXPECT_FLOAT_EQ(brighter.image.pixel(0)[0], 2);  // The sky itself.
    EXPECT_FALSE(compare(test_context(), whole, brighter.image).is_same());
}

TEST(Library, SessionsRunAtOnceInContextsOfTheirOwn) {
    const Workspace workspace;
    workspace.write_exr("grey.exr", 1, 1, {0.5F});
    SceneDescription scene = sheet_on_stage();
    scene.remove(scene.at("sky"));
    scene.set(scene.add("emitter", "envmap"), "filename", workspace.path("grey.exr"));
    const std::string squaring = workspace.write("squaring.ocio", R"(ocio_profile_version: 2
roles: {default: squared, scene_linear: linear}
colorspaces:
  - !<ColorSpace> {name: linear}
  - !<ColorSpace> {name: squared, to_scene_reference: !<ExponentTransform> {value: [2, 2, 2, 1]}}
)");
    // With most of the frame empty, it is worth training.
    scene.set(scene.at("camera"), "fov", 110);
    const RenderSettings settings{.spp = 32, .resolution = {{128, 128}}};
    const auto start = [&](const Context& context) {
        return std::async(std::launch::async, [=] {
            Session session(context, scene, settings);
            return rendered(session);
        });
    };
    const Context plain({.color_config = ""});
    auto first = start(plain), second = start(plain),
         managed = start(Context({.threads = 1, .color_config = squaring}));
    const Image alone = render_afresh(scene, settings);
    EXPECT_TRUE(have_same_bits(first.get(), alone));
    EXPECT_TRUE(have_same_bits(second.get(), alone));
    EXPECT_NEAR(alone.pixel(0)[0], 0.5, 1e-6);
    EXPECT_NEAR(managed.get().pixel(0)[0], 0.25, 1e-4);
}

TEST(Library, ACachedTextureIsReadAgainWhenItsFileChanges) {
    const Workspace workspace;
    SceneDescription scene = empty_stage();
    const NodeId light =
        scene.add_to(scene.add("shape", "rectangle"), "emitter", "emitter", "area");
    const NodeId image = scene.add_to(light, "radiance", "texture", "bitmap");
    scene.set(image, "filename", workspace.path("grey.exr"));
    scene.set(image, "cache", true);
    for (const float grey : {0.25F, 0.75F}) {
        workspace.write_exr("grey.exr", 2, 2, std::vector(4, grey));
        Session session(test_context(), scene, small_render());
        EXPECT_NEAR(rendered(session).pixel(8 * 24 + 12)[0], grey, 1e-6);
    }
}

TEST(Library, LeavesTheHostsStateAlone) {
    using Control = tbb::global_control;
    const auto host_state = [] {
        struct sigaction interrupt {};
        sigaction(SIGINT, nullptr, &interrupt);
        volatile float tiny = 1e-38F;
        return std::tuple(Imf::globalThreadCount(),
                          Control::active_value(Control::max_allowed_parallelism),
                          interrupt.sa_handler, tiny / 4 > 0);
    };
    const auto before = host_state();
    const Workspace workspace;
    testing::internal::CaptureStderr();
    const Context context({.threads = 1});
    Session session(context, sheet_on_stage(), small_render());
    session.render({}, {.on_progress = [&](double /*done*/) {
                       EXPECT_EQ(std::get<1>(host_state()), std::get<1>(before));
                   }});
    write_image(context, workspace.path("out.exr"), session.image());
    const std::string path = workspace.write_scene(camera_at("0,0,5", 20) + emitter("constant"));
    EXPECT_THAT(render_scene(path, {"--threads=64"}).warnings,
                testing::HasSubstr("has no <integrator>"));
    EXPECT_THROW(render_scene(path, {"--spp=0"}), std::runtime_error);
    EXPECT_EQ(testing::internal::GetCapturedStderr(), "");
    EXPECT_EQ(host_state(), before);
}

}  // namespace
}  // namespace scrim
