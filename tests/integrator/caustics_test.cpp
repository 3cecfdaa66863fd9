// Light through glass, at default settings.
#include <tbb/task_arena.h>

#include "core/io/archive.h"
#include "core/io/text.h"
#include "integrator/aov/develop.h"
#include "integrator/frame/render.h"
#include "tests/support/block_errors.h"
#include "tests/support/prelit_set.h"
#include "tests/support/program.h"

namespace scrim {
namespace {

constexpr double glass_ior = 1.5, water_ior = 1.333;

/// Fresnel's equations, for light from the air.
double reflectance_from_air(double cosine, double ior) {
    const double inside = std::sqrt(1 - (1 - square(cosine)) / square(ior));
    return 0.5 * (square((cosine - ior * inside) / (cosine + ior * inside)) +
                  square((ior * cosine - inside) / (ior * cosine + inside)));
}

std::string clear(double ior) {
    return bsdf("dielectric", number("int_ior", ior) + number("ext_ior", 1));
}

std::string at_height(const std::string& size, double z) {
    return to_world("<scale value='" + size + "'/><translate z='" + format_number(float(z)) +
                    "'/>");
}

std::string view_of_origin(const std::string& eye, double fov, int side = 16, int samples = 16) {
    return plugin(
        "sensor", "perspective",
        number("fov", fov) + to_world("<lookat origin='" + eye + "' target='0,0,0' up='0,1,0'/>") +
            film(side, side) + plugin("sampler", "sobol", integer("sample_count", samples)));
}

/// The floor is too small for the slab to send any of its light back.
std::string slab_of(const std::string& glass) {
    return shape("rectangle", at_height("0.08", 0)) +
           shape("cube", at_height("50,50,0.25", 1) + glass) +
           emitter("point", "<point name='position' value='0,0,2'/>");
}

const std::string slab_under_bulb = slab_of(clear(glass_ior));

/// Each passage of the slab makes it seem thinner by the index.
double radiance_under_slab() {
    const double reflected = reflectance_from_air(1, glass_ior);
    double irradiance = 0;
    for (int echoes = 0; echoes < 4; ++echoes)
        irradiance += square(1 - reflected) * std::pow(reflected, 2 * echoes) /
                      square(1.5 + (2 * echoes + 1) * 0.5 / glass_ior);
    return 0.5 * irradiance / pi;
}

const std::string sunlit_pool =
    shape("rectangle", at_height("40", 0)) +
    shape("rectangle", at_height("40", 0.5) + clear(water_ior)) +
    emitter("directional", "<vector name='direction' value='0.6,0,-0.8'/>");

PictureEstimate estimate_of(const std::string& scene, const std::string& integrator = "") {
    return {Workspace().load(path_tracer(-1, integrator) + scene), render_with_layers};
}

/// Noise and bias together stay within 2%.
testing::AssertionResult has_closed_form(const PictureEstimate& picture, double truth) {
    return picture.agrees_with(truth, 0.004 * truth, 0.016);
}

TEST(Caustics, AFloorUnderASlabHasItsClosedForm) {
    const std::string scene = view_of_origin("0,-0.1,0.6", 8) + slab_under_bulb;
    EXPECT_TRUE(has_closed_form(estimate_of(scene), radiance_under_slab()));
    EXPECT_TRUE(
        has_closed_form(estimate_of(scene, text("caustics", "unbiased")), radiance_under_slab()));
    EXPECT_EQ(estimate_of(scene, text("caustics", "off")).mean(), 0);
}

TEST(Caustics, SoHasItWhenSeenThroughTheSlab) {
    const std::string scene = view_of_origin("0,-0.3,3", 1.7, 32, 32) + slab_under_bulb;
    const double reflected = reflectance_from_air(1, glass_ior);
    EXPECT_TRUE(has_closed_form(estimate_of(scene),
                                radiance_under_slab() * (1 - reflected) / (1 + reflected)));
    EXPECT_EQ(estimate_of(scene, text("caustics", "unbiased")).mean(), 0);
}

TEST(Caustics, AWindowAtTheLensOnlyDimsThem) {
    const std::string window = shape("rectangle", at_height("1", 2.98) + clear(1.0001));
    const double reflected = reflectance_from_air(1, glass_ior);
    EXPECT_TRUE(has_closed_form(
        estimate_of(view_of_origin("0,-0.3,3", 1.7, 32, 32) + slab_under_bulb + window),
        radiance_under_slab() * (1 - reflected) / (1 + reflected)));
}

TEST(Caustics, ComeThroughGlassThatIsNearlySmooth) {
    const std::string glass =
        bsdf("roughdielectric",
             number("alpha", 0.001) + number("int_ior", glass_ior) + number("ext_ior", 1));
    EXPECT_TRUE(has_closed_form(estimate_of(view_of_origin("0,-0.1,0.6", 8) + slab_of(glass)),
                                radiance_under_slab()));
}

/// The sun grazes the floor, and the mirror turns it down by 45 degrees.
TEST(Caustics, ComeOffASmallMirrorFarOutOfSight) {
    const std::string scene =
        view_of_origin("0,-0.1,1", 8) + shape("rectangle") +
        emitter("directional", "<vector name='direction' value='1,0,0'/>") +
        shape("rectangle",
              to_world("<scale value='0.3'/><lookat origin='20,0,20' target='17.585786,0,19'/>") +
                  bsdf("conductor"));
    EXPECT_TRUE(estimate_of(scene).agrees_with(0.5 * std::sqrt(0.5) / pi, 1e-4, 0.05));
}

TEST(Caustics, ASunlitFloorUnderWaterHasItsClosedForm) {
    constexpr int steps = 1000;
    double escaping = 0;  // Of the light that the floor scatters.
    for (int step = 0; step < steps; ++step) {
        const double cosine = (step + 0.5) / steps;
        escaping +=
            (1 - reflectance_from_air(cosine, water_ior)) * 2 * cosine / steps / square(water_ior);
    }
    const double irradiance =
        0.8 * (1 - reflectance_from_air(0.8, water_ior)) / (1 - 0.5 * (1 - escaping));
    EXPECT_TRUE(has_closed_form(
        estimate_of(view_of_origin("0,-1,8", 45, 32, 16) + sunlit_pool),
        0.5 * irradiance / pi * (1 - reflectance_from_air(1, water_ior)) / square(water_ior)));
}

/// Rays to the middle of a ball are not bent, and its surface mirrors the iris onto itself.
TEST(Caustics, AnEyeUnderASpotIsLit) {
    const std::string eye = shape("sphere", clear(1.376)) + shape("disk", at_height("0.03", 0)) +
                            emitter("spot", to_world("<lookat origin='30,0,40' target='0,0,0'/>") +
                                                number("intensity", 2500));
    const double reflected = reflectance_from_air(1, 1.376);
    EXPECT_TRUE(has_closed_form(estimate_of(view_of_origin("0,-1,8", 0.2, 32, 32) + eye),
                                square(1 - reflected) * 0.8 * 0.5 / pi / (1 - 0.5 * reflected)));
}

/// A glass ball over a floor, half in a tank of fog, under two lamps.
std::string still_life(int side, int samples) {
    const std::string fog =
        "<medium type='homogeneous' name='interior'>" + number("sigma_t", 0.3) + "</medium>";
    return view_of_origin("0,-3,3", 35, side, samples) +
           shape("rectangle", at_height("3", 0) + bsdf("roughplastic")) +
           shape("sphere", at_height("0.5", 0.7) + clear(glass_ior)) +
           shape("cube", at_height("1,1,0.3", 0.31) + bsdf("null") + fog) +
           emitter("point", "<point name='position' value='1,1,3'/>" + text("light_group", "key")) +
           emitter("constant", number("radiance", 0.02));
}

Shot load_still_life(int side, int samples, const std::string& integrator = "") {
    return Workspace().load(plugin("integrator", "volpath", integer("max_depth", 6) + integrator) +
                            still_life(side, samples));
}

TEST(Caustics, KeepTheSameBitsOnAnyThreadsAndWithLayersThatSum) {
    const Shot shot = load_still_life(96, 64),
               layered = load_still_life(96, 64, text("aovs", "all"));
    const Image alone = tbb::task_arena(1).execute([&] { return render_image(shot); });
    const Image image = tbb::task_arena(5).execute([&] { return render_with_layers(layered); });
    const std::vector<std::vector<std::string>> sets{
        {"light_group_"},
        {"direct_", "indirect_", "refraction", "single_scatter", "volume", "background"}};
    for (size_t pixel = 0; pixel < image.window.pixel_count(); ++pixel) {
        const float beauty = value_at(image, pixel, "G");
        ASSERT_EQ(beauty, alone.pixel(pixel)[1]);
        for (const std::vector<std::string>& set : sets) {
            float sum = 0;
            for (const std::string& name : image.channels) {
                const auto starts_it = [&](const std::string& start) {
                    return name.starts_with(start);
                };
                if (name.ends_with(".G") && !name.ends_with("_raw.G") &&
                    std::ranges::any_of(set, starts_it))
                    sum += value_at(image, pixel, name);
            }
            ASSERT_NEAR(sum, beauty, 2e-5F * beauty) << set[0];
        }
    }
}

TEST(Caustics, PausesChangeNoBit) {
    const Shot shot = load_still_life(48, 100);
    std::string saved;
    for (int patience = 2;; patience += 3) {
        FrameRender frame(shot, {});
        if (Archive reader(saved); !saved.empty()) frame.archive(reader);
        std::atomic<int> questions = 0;
        frame.run([&] { return ++questions > 1; });
        if (frame.run([&] { return ++questions > patience; })) {
            EXPECT_GT(patience, 5);
            EXPECT_TRUE(develop_all(frame.film(), shot).values == render_with_layers(shot).values);
            return;
        }
        Archive writer;
        frame.archive(writer);
        saved = std::move(writer).written();
    }
}

TEST(Caustics, ShardsMergeToTheSameFile) {
    const Workspace workspace;
    workspace.write_scene(plugin("integrator", "volpath") + still_life(100, 3));
    for (const char* flags : {"-o whole.exr", "--shard 0/2 -o 0.exr", "--shard 1/2 -o 1.exr"})
        ASSERT_EQ(run_scrim(workspace, std::string("render scene.xml --aov all ") + flags).status,
                  0);
    ASSERT_EQ(run_scrim(workspace, "merge 0.exr 1.exr -o merged.exr").status, 0);
    EXPECT_TRUE(read_file(workspace.path("whole.exr")) == read_file(workspace.path("merged.exr")));
}

/// Both pictures are lit by light paths alone: through the lens, and by merging.
const std::array lit_by_light_paths{view_of_origin("0,-0.1,0.6", 8, 32, 32) + slab_under_bulb,
                                    view_of_origin("0,-1,8", 45, 32, 32) + sunlit_pool};

TEST(Caustics, CountInTheVarianceLayer) {
    for (const std::string& scene : lit_by_light_paths) {
        Shot shot = Workspace().load(path_tracer(-1, text("aovs", "variance")) + scene);
        double claimed = 0, found = 0;
        for (uint32_t seed = 0; seed < 8; seed += 2) {
            const Image other = render_with_seed(shot, seed + 1);
            shot.sensor.sampler.seed = seed;
            const Image image = render_with_layers(shot);
            for (size_t pixel = 0; pixel < image.window.pixel_count(); ++pixel) {
                claimed += value_at(image, pixel, "variance.R");
                found += 0.5 * square(value_at(image, pixel, "R") - other.pixel(pixel)[0]);
            }
        }
        EXPECT_NEAR(claimed / found, 1.1, 0.35);
    }
}

TEST(Caustics, StopNearTheNoiseThatWasAskedFor) {
    for (const std::string& scene : lit_by_light_paths) {
        Shot shot = Workspace().load(path_tracer() + scene);
        shot.sensor.sampler.samples_per_pixel = 4096;
        shot.sensor.sampler.noise = 0.1F;
        EXPECT_THAT(std::sqrt(error_of(render_with_seed(shot, 1), render_with_seed(shot, 2))),
                    testing::AllOf(testing::Gt(0.01), testing::Lt(0.11)));
    }
}

TEST(Caustics, AreFoundInAFewPixelsOfAWideShot) {
    const std::string eye = shape("sphere", to_world("<scale value='0.03'/>") + clear(1.376)) +
                            shape("sphere", to_world("<scale value='0.029'/>")) +
                            emitter("point", "<point name='position' value='0,0,1'/>");
    Shot shot = Workspace().load(path_tracer() + view_of_origin("0,0,8", 30, 257, 16) + eye);
    for (uint32_t seed = 0; seed < 4; ++seed)
        EXPECT_NEAR(render_with_seed(shot, seed).pixel(257 * 257 / 2)[0], 0.16, 0.12);
}

/// Light reaches the room only by way of a small patch of its ceiling.
TEST(Caustics, ConnectionsAreChosenWhereTheyPayAndOnlyThere) {
    const auto room_lit_from = [](const std::string& turn, const std::string& integrator) {
        return Workspace().load(
            path_tracer(6, integrator) + view_of_origin("0,0.5,0.9", 70, 96, 64) +
            shape("cube", bsdf("twosided", bsdf("diffuse"))) +
            shape("rectangle", to_world("<scale value='0.03'/><rotate x='1' angle='" + turn +
                                        "'/><translate y='0.94'/>") +
                                   emitter("area", number("radiance", 1000))));
    };
    const std::string off = text("caustics", "off");
    Shot both_ways = room_lit_from("-90", ""), one_way = room_lit_from("-90", off);
    const std::array ours{render_with_seed(both_ways, 0), render_with_seed(both_ways, 1)};
    const std::array plain{render_with_seed(one_way, 2), render_with_seed(one_way, 3)};
    EXPECT_LT(error_of(ours[0], ours[1]), 0.1 * error_of(plain[0], plain[1]));
    BlockErrors errors;
    for (const int index : {0, 1}) errors.add(ours[index], plain[index]);
    errors.expect_no_bias(0.05);
    EXPECT_TRUE(render_image(room_lit_from("90", "")).values ==
                render_image(room_lit_from("90", off)).values);
}

TEST(Caustics, ANoteSaysWhereLightIsStillLost) {
    const std::string view = view_of_origin("0,-0.1,0.6", 8) + slab_under_bulb;
    const std::string biased =
        shape("sphere", bsdf("al_surface", flag("specular1_caustic_paths", false)));
    const Workspace workspace;
    EXPECT_EQ(workspace.messages(path_tracer() + view), "");
    EXPECT_THAT(workspace.messages(path_tracer() + view + biased),
                testing::HasSubstr("note: on paths that meet hair, biased overrides"));
    EXPECT_EQ(workspace.messages(path_tracer(-1, text("caustics", "off")) + view + biased), "");

    const PrelitSet set;
    set.photograph("", 1);
    EXPECT_THAT(
        set.workspace.messages(set.prelit_xml(shape("sphere", clear(glass_ior)), 1)),
        testing::HasSubstr("note: in a prelit render, point, spot and directional lights do not"));
    EXPECT_THAT(
        set.workspace.messages(PrelitSet{.integrator = text("caustics", "full")}.prelit_xml("", 1)),
        testing::HasSubstr(R"(warning: "caustics" does nothing)"));
}

}  // namespace
}  // namespace scrim
