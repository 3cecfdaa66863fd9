// Motion vectors, overscan, raw layers, deep images, and `comp` over frames.
#include "core/io/file.h"
#include "scrim/scrim.h"
#include "tests/support/al_xml.h"
#include "tests/support/program.h"
#include "tests/support/still_life.h"

namespace scrim::still_life {
namespace {

using testing::HasSubstr;

Session session_of(const Workspace& workspace, const std::string& scene,
                   const RenderSettings& settings) {
    Session session(test_context(), load_scene(workspace.write_scene(scene)), settings);
    session.render();
    return session;
}

std::string keyed(const std::string& first, const std::string& second) {
    return "<animation name='to_world'><transform time='1'>" + first +
           "</transform><transform time='2'>" + second + "</transform></animation>";
}

std::string moving_camera(const std::string& motion, const std::string& more = "") {
    return plugin("sensor", "perspective", number("fov", 40) + motion + more + film(48, 32));
}

/// Each vector must lead to where the next frame shows the same texture coordinates.
void expect_warp(const Workspace& workspace, const std::string& scene) {
    const auto frame = [&](int number) {
        return session_of(workspace, path_tracer(1) + sky() + scene,
                          {.spp = 1, .frame = number, .aovs = {"motion", "uv"}})
            .image();
    };
    const Image now = frame(1), next = frame(2);
    int followed = 0;
    for (size_t pixel = 0; pixel < now.window.pixel_count(); ++pixel) {
        const float x = float(pixel % 48) + value_at(now, pixel, "motion.x"),
                    y = float(int(pixel / 48)) - value_at(now, pixel, "motion.y");
        if (value_at(now, pixel, "uv.a") == 0 || x < 0 || x >= 47 || y < 0 || y >= 31) continue;
        const auto warped = [&](const char* channel) {
            const auto row = [&](size_t first) {
                return std::lerp(value_at(next, first, channel), value_at(next, first + 1, channel),
                                 x - std::floor(x));
            };
            const size_t corner = size_t(y) * 48 + size_t(x);
            return std::lerp(row(corner), row(corner + 48), y - std::floor(y));
        };
        if (warped("uv.a") < 1) continue;
        ASSERT_NEAR(warped("uv.u"), value_at(now, pixel, "uv.u"), 5e-4);
        ASSERT_NEAR(warped("uv.v"), value_at(now, pixel, "uv.v"), 5e-4);
        followed +=
            int(std::hypot(value_at(now, pixel, "motion.x"), value_at(now, pixel, "motion.y")) > 1);
    }
    EXPECT_GT(followed, 200);
}

TEST(MotionVectors, WarpOneFrameOntoTheNext) {
    const Workspace workspace;
    const std::string from_front = "<lookat origin='0,0,5' target='0,0,0' up='0,1,0'/>";
    const std::string still = moving_camera(to_world(from_front));
    const std::string panning =
        keyed(from_front, "<lookat origin='0.5,0.2,4.5' target='0.2,0.3,0' up='0.1,1,0'/>");
    const std::string turning =
        keyed("<translate x='-0.2'/>",
              "<rotate z='1' y='0.5' angle='20'/><translate x='0.3' y='0.2' z='0.4'/>");
    const std::string group =
        "<shape type='shapegroup' id='group'>" + shape("rectangle", turning) + "</shape>";
    expect_warp(workspace, still + shape("rectangle", turning));
    expect_warp(workspace, moving_camera(panning) + shape("rectangle"));
    expect_warp(workspace, moving_camera(panning, number("shutter_open", -0.25) +
                                                      number("shutter_close", -0.25)) +
                               shape("rectangle"));
    expect_warp(workspace,
                still + group +
                    shape("instance", "<ref id='group'/>" + keyed("<rotate z='1' angle='40'/>",
                                                                  "<translate y='-0.3'/>")));

    const std::string faces = "vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nf 1/1 2/2 3/3 4/4\n";
    workspace.write("sheet.1.obj", "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\n" + faces);
    for (const char* name : {"sheet.2.obj", "sheet.3.obj"})
        workspace.write(name, "v -1 -1 0\nv 1 -0.7 0\nv 1.5 1.2 0\nv -0.5 0.9 0\n" + faces);
    expect_warp(workspace, still + shape("obj", text("filename", "sheet.#.obj") + turning));
}

TEST(MotionVectors, MoveTheSkyWithTheCameraAndIgnoreTheShutter) {
    const Workspace workspace;
    const std::string turn =
        keyed("<translate x='0'/>", "<rotate y='1' angle='5'/><translate x='9'/>");
    const Image sky_alone =
        session_of(workspace, path_tracer(1, text("aovs", "motion")) + sky() + moving_camera(turn),
                   {.spp = 1, .frame = 1})
            .image();
    const float focal_length = 24 / std::tan(radians(20));
    EXPECT_NEAR(value_at(sky_alone, 16 * 48 + 24, "motion.x"),
                focal_length * std::tan(radians(5) + std::atan(0.5F / focal_length)) - 0.5F, 1e-3);

    const std::string slide =
        "<animation name='to_world'><transform time='0'><translate z='5' "
        "y='-1'/></transform><transform time='4'><translate z='5' y='3'/></transform></animation>";
    const Image blurred = session_of(workspace,
                                     path_tracer(1) + sky() + shape("rectangle", slide) +
                                         moving_camera("", number("shutter_open", -0.25) +
                                                               number("shutter_close", 0.25)),
                                     {.spp = 1, .frame = 1, .aovs = {"motion"}})
                              .image();
    EXPECT_NEAR(value_at(blurred, 16 * 48 + 24, "motion.y"), focal_length / 5, 1e-3);
}

TEST(Overscan, AddsPixelsAndChangesNone) {
    const Workspace workspace;
    workspace.write_scene(path_tracer() + wide_view(4, 16) + sky() + ground() + ball());
    for (const char* flags : {"-o plain.exr", "-o wide.exr --overscan 3"})
        ASSERT_EQ(run_scrim(workspace, "render scene.xml --float " + std::string(flags)).status, 0);
    const Image plain = read_exr(workspace.path("plain.exr")),
                wide = read_exr(workspace.path("wide.exr"));
    EXPECT_EQ(wide.frame, plain.frame);
    ASSERT_EQ(wide.window, (Window{-3, -3, 22, 22}));
    for (size_t pixel = 0; pixel < plain.window.pixel_count(); ++pixel)
        ASSERT_NEAR(value_at(wide, wide.window.index_of(plain.window, pixel), "R"),
                    value_at(plain, pixel, "R"), 1e-6);

    // A camera with a wider lens and a larger film has the same pixels.
    const double fov = 2 * std::atan(std::tan(radians(20)) * 22 / 16) * 180 / double(pi);
    const Image wider =
        session_of(workspace,
                   path_tracer() + wide_view(1, 22, "box", fov) + sky() + ground() + ball(),
                   {.aovs = {"Z"}})
            .image();
    const Image overscanned =
        session_of(workspace, path_tracer() + wide_view(1, 16) + sky() + ground() + ball(),
                   {.aovs = {"Z"}, .overscan = 3})
            .image();
    for (size_t pixel = 0; pixel < wider.window.pixel_count(); ++pixel)
        ASSERT_NEAR(value_at(overscanned, pixel, "Z"), value_at(wider, pixel, "Z"), 1e-3);
}

TEST(RawLayers, TimesTheColourAreTheDiffuseLayers) {
    const Workspace workspace;
    const std::string scene = path_tracer() + wide_view(8, 16) + sky() +
                              ground(al_surface(rgb("diffuse_color", "0.2,0.4,0"))) + ball();
    const Image image = session_of(workspace, scene, {.aovs = {"raw", "shading"}}).image();
    for (size_t pixel = 0; pixel < image.window.pixel_count(); ++pixel) {
        for (const std::string layer : {"direct_diffuse", "indirect_diffuse"}) {
            for (const std::string channel : {".R", ".B"})
                ASSERT_NEAR(value_at(image, pixel, layer + "_raw" + channel) *
                                value_at(image, pixel, "diffuse_color" + channel),
                            value_at(image, pixel, layer + channel), 1e-6);
        }
    }
    EXPECT_NEAR(value_at(image, 255, "diffuse_color.G"), 0.4, 1e-6);
    EXPECT_NEAR(value_at(image, 6 * 16 + 8, "diffuse_color.G"), 0.3, 1e-5);
    const Image alone = session_of(workspace, path_tracer() + low_view(256) + sky() + ground(red),
                                   {.aovs = {"direct_diffuse_raw"}})
                            .image();
    EXPECT_NEAR(value_at(alone, 0, "direct_diffuse_raw.G"), 0.5, 0.02);
}

/// Calls `visit(pixel, samples)`.
void for_each_deep_pixel(const DeepImage& deep, auto&& visit) {
    for (size_t pixel = 0, first = 0; pixel < deep.sample_counts.size();
         first += deep.sample_counts[pixel++])
        visit(pixel, std::span(deep.samples).subspan(first, deep.sample_counts[pixel]));
}

/// Red and alpha of all that lies before a depth.
std::pair<double, double> flattened(std::span<const DeepSample> samples, float depth = infinity) {
    double light = 0, clear = 1;
    for (const DeepSample& sample : samples) {
        if (sample.front >= depth) break;
        const double share =
            sample.back > depth ? (depth - sample.front) / (sample.back - sample.front) : 1;
        const double left = std::pow(1 - double(sample.alpha), share);
        light += clear * sample.r * (sample.alpha > 0 ? (1 - left) / sample.alpha : share);
        clear *= left;
    }
    return {light, 1 - clear};
}

std::string fog(const std::string& place, const std::string& albedo) {
    return shape("cube", at(place) + bsdf("null") + "<medium type='homogeneous' name='interior'>" +
                             number("sigma_t", 0.7) + rgb("albedo", albedo) + "</medium>");
}

TEST(DeepImage, FlattensToTheBeautyWithinItsBounds) {
    const Workspace workspace;
    const std::string bulb =
        emitter("point", "<point name='position' y='2' z='3'/>" + rgb("intensity", "20"));
    const std::string leaf =
        shape("disk", at("0,-1,1.5") + bsdf("mask", number("opacity", 0.4) + red));
    const std::string volume_tracer = plugin("integrator", "volpath"),
                      hidden = hidden_from({"camera"});
    for (const std::string& scene :
         {volume_tracer + wide_view(80, 16, "lanczos") + sky() + bulb + ground() + leaf +
              fog("0,0,1.01", "0.5") + ball("", bsdf("dielectric")),
          path_tracer(-1, flag("transparent_glass", true)) + wide_view(16, 16, "gaussian") +
              sky(hidden) + ground(chalk + flag("shadow_catcher", true)) +
              ball("", bsdf("dielectric")),
          path_tracer() + wide_view(16, 16) + sky(hidden) + leaf + ball(flag("holdout", true))}) {
        const Session session = session_of(workspace, scene, {.deep = true});
        const Image beauty = session.image();
        EXPECT_EQ(beauty.values, session_of(workspace, scene, {}).image().values);
        for_each_deep_pixel(session.deep_image(),
                            [&](size_t pixel, std::span<const DeepSample> samples) {
                                const auto [light, alpha] = flattened(samples);
                                EXPECT_NEAR(light, value_at(beauty, pixel, "R"), 1e-5);
                                EXPECT_NEAR(alpha, value_at(beauty, pixel, "A"), 2e-5);
                                EXPECT_LE(samples.size(), 64);
                                for (size_t index = 1; index < samples.size(); ++index)
                                    EXPECT_LE(samples[index - 1].back, samples[index].front);
                            });
    }
}

/// Light from behind the camera is scattered once, and dimmed on both ways.
TEST(DeepImage, AFogBuildsUpAsBeersLawSays) {
    const Workspace workspace;
    const std::string scene =
        plugin("integrator", "volpath", integer("max_depth", 2)) + camera_at("0,0,5", 1, 256) +
        emitter("directional", "<vector name='direction' value='0,0,-1'/>") + fog("0,0,0", "0.5");
    const DeepImage deep = session_of(workspace, scene, {.deep = true}).deep_image();
    for (const float inside : {0.5F, 1.3F, 2.F}) {
        Estimate light, alpha;
        for_each_deep_pixel(deep, [&](size_t, std::span<const DeepSample> samples) {
            light.add(flattened(samples, 4 + inside).first);
            alpha.add(flattened(samples, 4 + inside).second);
        });
        // Within a bin it is taken to be even.
        EXPECT_TRUE(alpha.agrees_with(1 - std::exp(-0.7 * inside), 0.002, 0.05));
        EXPECT_TRUE(light.agrees_with(0.5 / (8 * pi) * (1 - std::exp(-1.4 * inside)), 1e-4, 0.05));
    }
}

TEST(DeepImage, HasTheSameBitsAfterAResumeAndOnAnyThreads) {
    const Workspace workspace;
    workspace.write_scene(plugin("integrator", "volpath") + wide_view(8, 24) + sky() + ground() +
                          fog("0,0,1.01", "0.8"));
    for (const char* flags :
         {"--deep whole.exr -t 1 --overscan 2", "--deep first.exr --overscan 2 --checkpoint 999",
          "--deep resumed.exr --overscan 2 --resume"})
        ASSERT_EQ(run_scrim(workspace, "render scene.xml " + std::string(flags)).status, 0);
    EXPECT_EQ(read_file(workspace.path("whole.exr")), read_file(workspace.path("resumed.exr")));
    EXPECT_THAT(run_scrim(workspace, "render scene.xml --deep d.png").errors,
                HasSubstr("a deep image is an .exr"));
    EXPECT_THAT(run_scrim(workspace, "render scene.xml --deep scene.exr").errors,
                HasSubstr("named twice"));
    EXPECT_THAT(run_scrim(workspace, "render scene.xml --deep d.exr --integrator split_sum").errors,
                HasSubstr("split_sum makes no deep image"));
}

TEST(CompFrames, GradesARangeOfFramesAndNamesThoseThatAreMissing) {
    const Workspace workspace;
    workspace.write_scene(path_tracer() + wide_view(1) +
                          emitter("constant", "<float name='radiance' value='$frame'/>" +
                                                  text("light_group", "key")));
    ASSERT_EQ(
        run_scrim(workspace, "render scene.xml --frames 1,3 --aov light_groups -o 'in.##.exr'")
            .status,
        0);
    const Outcome outcome =
        run_scrim(workspace, "comp 'in.##.exr' --frames 1-3 --gain key=2 -o out.%03d.exr");
    EXPECT_EQ(outcome.status, 2);
    EXPECT_THAT(outcome.errors, HasSubstr("frame 2 was left out"));
    EXPECT_EQ(value_at(read_exr(workspace.path("out.001.exr")), 0, "R"), 2);
    EXPECT_EQ(value_at(read_exr(workspace.path("out.003.exr")), 0, "R"), 6);
    EXPECT_THAT(run_scrim(workspace, "comp 'in.##.exr' --frames 1,3 -o out.exr").errors,
                HasSubstr("each frame would replace the last"));
}

}  // namespace
}  // namespace scrim::still_life
