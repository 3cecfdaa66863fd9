#include "integrator/frame/render.h"

#include "apps/cli/program_context.h"
#include "tests/support/image_files.h"
#include "tests/support/workspace.h"

namespace scrim {
namespace {

const std::string white = bsdf("diffuse", rgb("reflectance", "1"));
const std::string sky = emitter("constant");

Shot load_asset(const std::string& name, int samples) {
    Diagnostics diagnostics;
    const LoadOptions small{{{"width", "48"}, {"height", "40"}, {"spp", std::to_string(samples)}}};
    return load_shot(SCRIM_SOURCE_DIR "/assets/scenes/" + name + "/scene.xml", small, diagnostics)
        .value();
}

/// A closed shape around the camera whose walls give off 1 and reflect a half.
std::string glowing_room(const std::string& type) {
    return camera_at("0.1,0.2,0.3", 90) +
           shape(type, flag("flip_normals", true) + bsdf("diffuse") + emitter("area"));
}

TEST(PathTracer, CountsDepthInSegments) {
    for (const int depth : {0, 1, 2, 3, 6}) {
        EXPECT_TRUE(Workspace()
                        .estimate(path_tracer(depth) + glowing_room("cube"))
                        .agrees_with(2 - std::ldexp(2, -depth)))
            << depth;
    }
    EXPECT_TRUE(Workspace()
                    .estimate(plugin("integrator", "direct") + glowing_room("cube"))
                    .agrees_with(1.5));
}

TEST(PathTracer, SumsEveryBounceDespiteRoulette) {
    EXPECT_TRUE(Workspace().estimate(path_tracer() + glowing_room("sphere")).agrees_with(2, 1e-4));
    EXPECT_TRUE(Workspace()
                    .estimate(path_tracer(-1, integer("rr_depth", 1)) + glowing_room("cube"))
                    .agrees_with(2, 1e-4));
}

TEST(PathTracer, LosslessObjectsVanishInAFurnace) {
    for (const std::string& material : {white, bsdf("dielectric"), bsdf("thindielectric"),
                                        bsdf("conductor"), bsdf("mask", bsdf("twosided", white))}) {
        const std::string things =
            shape("sphere", material) +
            shape("cube", to_world("<scale value='0.5'/><translate x='1.6'/>") + material);
        EXPECT_TRUE(Workspace()
                        .estimate(path_tracer() + camera_at("1,1,4", 40) + sky + things)
                        .agrees_with(1, 1e-4))
            << material;
    }
}

TEST(PathTracer, HidesEmittersOnlyFromTheCamera) {
    const std::string hidden = path_tracer(-1, flag("hide_emitters", true)) + camera_at("0,0,5", 5);
    const std::string lamp_in_the_way =
        shape("rectangle", to_world("<translate z='4'/>") + emitter("area"));
    const std::string lit_wall =
        shape("rectangle", white) +
        emitter("directional", "<vector name='direction' value='3,0,-4'/>");
    EXPECT_TRUE(Workspace().estimate(hidden + lamp_in_the_way + lit_wall).agrees_with(0.8 / pi));
    EXPECT_TRUE(Workspace().estimate(hidden + sky).agrees_with(0));
    EXPECT_TRUE(Workspace().estimate(hidden + sky + shape("sphere", white)).agrees_with(1));
}

TEST(PathTracer, ClampsOnlyIndirectLight) {
    const auto room = [](double clamp) {
        return Workspace().estimate(path_tracer(-1, number("clamp", clamp)) +
                                    glowing_room("sphere"));
    };
    EXPECT_TRUE(room(1e-6).agrees_with(1.5, 1e-4));
    EXPECT_TRUE(room(10).agrees_with(2, 1e-4));
}

TEST(PathTracer, AlphaIsCoverageWhateverTheColour) {
    for (const char* color : {"0", "0.2", "1"}) {
        const std::string cut_out = shape(
            "rectangle",
            bsdf("mask", number("opacity", 0.3) + bsdf("diffuse", rgb("reflectance", color))));
        EXPECT_TRUE(
            Workspace()
                .estimate(path_tracer() + camera_at("0,0,5", 5) + emitter("point") + cut_out)
                .channel(3)
                .agrees_with(0.3))
            << color;
    }
}

TEST(PathTracer, DropsAndCountsSamplesThatAreNotFinite) {
    const Workspace workspace;
    const std::string texture = nan_texture(workspace, "reflectance", {false, true});
    const auto [film, counts] =
        render(workspace.load(path_tracer() + camera_at("0,0,5", 10) + sky +
                              shape("rectangle", bsdf("diffuse", texture))));
    EXPECT_EQ(counts.invalid_samples, counts.samples / 2);
    for (const float value : film.develop(FilmSettings::Channels::rgb, false).values)
        EXPECT_TRUE(std::isfinite(value));
}

/// A convex white shape under a white sky is exactly white unless it shadows itself.
TEST(RayOffsets, HoldAtAnyScaleAndFarFromTheOrigin) {
    for (const auto& [scale, shift] : {std::pair("1e-5", "0"),
                                       {"1e-3", "0"},
                                       {"1", "0"},
                                       {"1e5", "0"},
                                       {"1e9", "0"},
                                       {"1", "1e4"}}) {
        const std::string place =
            std::string("<rotate value='0.6,0,0.8' angle='33'/><scale value='") + scale +
            "'/><translate value='" + shift + "'/>";
        const std::string camera = plugin(
            "sensor", "orthographic",
            film(16, 16) + number("near_clip", 0) +
                to_world(
                    "<scale value='0.6'/><lookat origin='3,0.5,3' target='0,0,0.3' up='0,1,0'/>" +
                    place));
        for (const std::string type : {"cube", "sphere", "disk", "rectangle"}) {
            const std::string group =
                "<shape type='shapegroup' id='group'>" + shape(type, white) + "</shape>";
            for (const std::string& thing :
                 {shape(type, to_world(place) + white),
                  group + shape("instance", to_world(place) + "<ref id='group'/>")}) {
                EXPECT_TRUE(
                    Workspace().estimate(path_tracer(2) + camera + sky + thing).agrees_with(1))
                    << thing;
            }
        }
    }
}

TEST(RayOffsets, DoNotJumpAThinGapAboveAHugeFloor) {
    const std::string floor = shape("rectangle", to_world("<scale value='1e4'/>") + white);
    const std::string lid = shape("rectangle", to_world("<translate z='1e-4'/>"));
    const std::string camera = plugin(
        "sensor", "orthographic",
        film(4, 4) + number("near_clip", 0) +
            to_world(
                "<scale x='0.1' y='0.1'/><lookat origin='0,0,5e-5' target='0,0,-1' up='0,1,0'/>"));
    const std::string sun = emitter("directional", "<vector name='direction' z='-1'/>");
    EXPECT_TRUE(Workspace().estimate(path_tracer(2) + camera + sun + floor + lid).agrees_with(0));
    EXPECT_TRUE(Workspace().estimate(path_tracer(2) + camera + sun + floor).agrees_with(1 / pi));
}

TEST(Render, GivesTheSameBitsOnAnyNumberOfThreads) {
    for (const char* name : {"demo", "room", "outdoors"}) {
        std::vector<std::vector<float>> results;
        for (const int threads : {1, 2, 7}) {
            ProgramContext({.threads = threads}).execute([&] {
                results.push_back(render_image(load_asset(name, 70)).values);
            });
        }
        EXPECT_TRUE(results[0] == results[1] && results[0] == results[2]) << name;
    }
}

TEST(Render, ACropMatchesTheWholeFrame) {
    Shot shot = load_asset("room", 16);
    const Image whole = render_image(shot);
    shot.sensor.film.crop = {7, 9, 20, 5};
    const Image part = render_image(shot);
    for (size_t pixel = 0; pixel < part.window.pixel_count(); ++pixel) {
        const float expected = whole.pixel((9 + pixel / 20) * 48 + 7 + pixel % 20)[1];
        EXPECT_NEAR(part.pixel(pixel)[1], expected, 1e-5 * expected);
    }
}

/// The share of a filter's weight that lies beyond half a pixel, by quadrature.
double weight_beyond_half(double radius, double (*profile)(double)) {
    double beyond = 0;
    double whole = 0;
    for (int step = 0; step < 12000; ++step) {
        const double x = (step + 0.5) / 12000 * radius;
        whole += 2 * profile(x);
        beyond += x > 0.5 ? profile(x) : 0;
    }
    return beyond / whole;
}

TEST(PixelFilter, SpreadsAnEdgeAsItsProfileSays) {
    const std::vector<std::pair<std::string, double>> filters{
        {"box", 0},
        {"tent", 0.125},
        {"gaussian",
         weight_beyond_half(2, [](double x) { return std::exp(-2 * x * x) - std::exp(-8); })},
        {"mitchell", weight_beyond_half(2,
                                        [](double x) {
                                            return x < 1
                                                       ? 21 * x * x * x - 36 * x * x + 16
                                                       : -7 * x * x * x + 36 * x * x - 60 * x + 32;
                                        })},
        {"catmullrom", weight_beyond_half(2,
                                          [](double x) {
                                              return x < 1 ? 3 * x * x * x - 5 * x * x + 2
                                                           : -x * x * x + 5 * x * x - 8 * x + 4;
                                          })},
        {"lanczos", weight_beyond_half(3, [](double x) {
             return std::sin(pi * x) * std::sin(pi * x / 3) / (x * x);
         })}};
    for (const auto& [filter, truth] : filters) {
        const std::string camera = plugin(
            "sensor", "orthographic",
            film(1, 1, filter) + plugin("sampler", "sobol", integer("sample_count", 1 << 15)));
        const std::string beside = shape(
            "rectangle",
            to_world("<rotate y='1' angle='180'/><scale value='100'/><translate x='101' z='1'/>") +
                emitter("area"));
        EXPECT_TRUE(Workspace().estimate(path_tracer() + camera + beside).agrees_with(truth, 1e-4))
            << filter;
    }
}

TEST(PixelFilter, KeepsAnEvenColourEvenAtAnySampleCount) {
    for (const int samples : {1, 2, 3}) {
        const std::string camera = plugin(
            "sensor", "perspective",
            film(16, 16, "lanczos") + plugin("sampler", "sobol", integer("sample_count", samples)));
        EXPECT_THAT(render_image(Workspace().load(path_tracer() + camera + sky)).values,
                    testing::Each(testing::FloatEq(1)));
    }
}

}  // namespace
}  // namespace scrim
