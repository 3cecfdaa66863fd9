#include <tbb/task_arena.h>

#include <numeric>

#include "core/sampling/warp.h"
#include "integrator/frame/render.h"
#include "integrator/guiding/directional_quadtree.h"
#include "tests/support/block_errors.h"
#include "tests/support/prelit_set.h"

namespace scrim {
namespace {

std::string bulb_at(double x, double y, double z, double radiance) {
    const std::string centre =
        std::to_string(x) + "," + std::to_string(y) + "," + std::to_string(z);
    return shape("sphere", "<point name='center' value='" + centre + "'/>" +
                               number("radius", 0.04) +
                               emitter("area", number("radiance", radiance)));
}

/// Just enough samples to learn from.
std::string sensor_inside(const std::string& filter = "box") {
    return plugin(
        "sensor", "perspective",
        number("fov", 80) + to_world("<lookat origin='0,0,0.9' target='0,-0.2,0' up='0,1,0'/>") +
            film(96, 96, filter) + plugin("sampler", "independent", integer("sample_count", 64)));
}

std::string view_inside(const std::string& integrator = "", const std::string& filter = "box") {
    return path_tracer(-1, integrator) + sensor_inside(filter);
}

/// A room that is lit by a patch of its ceiling.
std::string uplit_room() {
    const std::string matte =
        bsdf("twosided", bsdf("diffuse", rgb("reflectance", "0.5, 0.45, 0.4")));
    const std::string uplight =
        shape("rectangle", to_world("<scale value='0.1'/><rotate x='1' angle='-90'/><translate "
                                    "x='0.5' y='0.7' z='-0.4'/>") +
                               emitter("area", number("radiance", 50)));
    return shape("cube", matte) + uplight +
           shape("sphere", to_world("<scale value='0.3'/><translate x='-0.4' y='-0.7' z='-0.4'/>") +
                               bsdf("roughplastic", number("alpha", 0.4)));
}

/// The brighter lamp outside never reaches the room, and only adds noise.
std::string shaded_lamp_room() { return uplit_room() + bulb_at(3, 0, 0, 1000); }

TEST(DirectionalQuadtree, DrawsDirectionsWithTheDensityItReports) {
    std::array<float, DirectionalQuadtree::bin_count> weights{};
    for (size_t bin = 0; bin < weights.size(); ++bin) weights[bin] = float(1 + bin * bin % 13);
    DirectionalQuadtree map;
    map.set(weights);

    constexpr int samples = 400'000;
    Random random(1);
    std::vector<double> observed(weights.size());
    Estimate sphere_area, cap_area;
    for (int drawn = 0; drawn < samples; drawn += lane_count) {
        const Vec3 direction = DirectionalQuadtree::sample(&map, 0, random.next3().xy());
        const DirectionalQuadtree::Bin bin = DirectionalQuadtree::bin_of(direction);
        for_each_lane(true, [&](int lane) { ++observed[bin.index[lane]]; });
        sphere_area.add_lanes(1 / DirectionalQuadtree::pdf(&map, 0, bin));
        cap_area.add_lanes(where(direction.x > 0.8F, 1 / DirectionalQuadtree::pdf(&map, 0, bin)));
    }
    std::vector<double> expected(weights.begin(), weights.end());
    for (double& count : expected)
        count *= samples / std::reduce(weights.begin(), weights.end(), 0.0);
    EXPECT_TRUE(passes_chi_square(observed, expected));
    EXPECT_TRUE(sphere_area.agrees_with(4 * pi));
    EXPECT_TRUE(cap_area.agrees_with(2 * pi * 0.2, default_bias, 0.04));
}

TEST(Learning, AGlowingRoomHasItsClosedForm) {
    const std::string wall =
        shape("cube", flag("flip_normals", true) + bsdf("diffuse", rgb("reflectance", "0.5")) +
                          emitter("area"));
    const std::string guests =
        shape("sphere", to_world("<scale value='0.3'/>") + bsdf("dielectric")) +
        shape("sphere", to_world("<scale value='0.3'/><translate x='0.6' y='-0.5'/>") +
                            bsdf("diffuse", rgb("reflectance", "0.25")) +
                            emitter("area", number("radiance", 1.5)));
    Shot shot = Workspace().load(view_inside() + wall + guests);
    BlockErrors errors;
    for (uint32_t seed = 0; seed < 6; ++seed) {
        const Image image = render_with_seed(shot, seed);
        Image truth = image;
        std::ranges::fill(truth.values, 1 / (1 - 0.5F));
        errors.add(image, truth);
    }
    errors.expect_no_bias(0.002);
}

/// They would hide what guiding does.
const std::string without_light_paths = text("caustics", "off");

TEST(Learning, LessensTheNoiseAndKeepsTheMean) {
    Shot plain = Workspace().load(view_inside(flag("learning", false)) + shaded_lamp_room());
    Shot learning = Workspace().load(view_inside(without_light_paths) + shaded_lamp_room());
    std::vector<Image> guided, unguided;
    BlockErrors errors;
    for (uint32_t seed = 0; seed < 6; ++seed) {
        guided.push_back(render_with_seed(learning, seed));
        unguided.push_back(render_with_seed(plain, seed + 6));
        errors.add(guided.back(), unguided.back());
    }
    errors.expect_no_bias(0.025);
    EXPECT_LT(error_of(guided[1], guided[2]), 0.5 * error_of(unguided[1], unguided[2]));
}

std::string glass_fog_and_cut_out() {
    const auto at = [](const std::string& size, const std::string& place) {
        return to_world("<scale value='" + size + "'/><translate value='" + place + "'/>");
    };
    const std::string fog =
        "<medium type='homogeneous' name='interior'>" + rgb("sigma_t", "2, 3, 4") + "</medium>";
    return shape("sphere", at("0.25", "0.45, -0.7, -0.4") + bsdf("dielectric")) +
           shape("cube", at("0.2", "-0.45, 0, -0.4") + bsdf("null") + fog) +
           shape("rectangle",
                 at("0.25", "0.2, -0.1, -0.3") +
                     bsdf("mask", number("opacity", 0.5) + bsdf("twosided", bsdf("diffuse"))));
}

TEST(Learning, NoTechniqueIsBiasedByGlassMediaOrCutOuts) {
    const auto load = [](const std::string& integrator, const std::string& room) {
        return Workspace().load(plugin("integrator", "volpath", integrator) + sensor_inside() +
                                room + glass_fog_and_cut_out());
    };
    Shot plain = load(flag("learning", false), uplit_room());
    plain.sensor.sampler.samples_per_pixel *= 4;
    const Image truth = render_with_seed(plain, 100);

    const std::vector<std::string> techniques{
        "", "guiding", "splitting", "light_choice", "shadow_roulette", "pixel_efforts"};
    Image average = truth;
    std::ranges::fill(average.values, 0);
    uint32_t seed = 0;
    for (const std::string& technique : techniques) {
        SCOPED_TRACE("without " + technique);
        Shot shot = load(text("learning_without", technique), shaded_lamp_room());
        const Image image = render_with_seed(shot, seed++);
        BlockErrors errors;
        errors.add(image, truth);
        errors.expect_no_bias(0.04);
        for (size_t index = 0; index < average.values.size(); ++index)
            average.values[index] += image.values[index] / float(techniques.size());
    }
    BlockErrors errors;
    errors.add(average, truth);
    errors.expect_no_bias(0.015);
}

TEST(Learning, EachTechniqueCanBeLeftOut) {
    const auto without = [](const std::string& technique) {
        return render_image(Workspace().load(view_inside(text("learning_without", technique) +
                                                         without_light_paths) +
                                             shaded_lamp_room()))
            .values;
    };
    const std::vector<float> whole = without("");
    for (const char* technique :
         {"guiding", "splitting", "light_choice", "shadow_roulette", "pixel_efforts"})
        EXPECT_FALSE(without(technique) == whole) << technique;
}

void expect_same_bits_and_layers_that_sum(const std::string& filter, float least_tolerance) {
    const Shot shot = Workspace().load(view_inside("", filter) + shaded_lamp_room());
    const Shot layered =
        Workspace().load(view_inside(text("aovs", "all"), filter) + shaded_lamp_room());
    const Image alone = tbb::task_arena(1).execute([&] { return render_image(shot); });
    const Image image = tbb::task_arena(5).execute([&] { return render_with_layers(layered); });
    for (size_t pixel = 0; pixel < image.window.pixel_count(); ++pixel) {
        const float beauty = value_at(image, pixel, "G");
        const float tolerance = 1e-5F * std::abs(beauty) + least_tolerance;
        ASSERT_EQ(beauty, alone.pixel(pixel)[1]);
        ASSERT_NEAR(value_at(image, pixel, "light_group_default.G"), beauty, tolerance);
        float sum = 0;
        for (const std::string layer : {"emission", "direct_diffuse", "indirect_diffuse",
                                        "direct_specular", "indirect_specular"})
            sum += value_at(image, pixel, layer + ".G");
        ASSERT_NEAR(sum, beauty, tolerance);
    }
}

TEST(Learning, KeepsTheSameBitsOnAnyThreadsAndWithLayersThatSum) {
    expect_same_bits_and_layers_that_sum("box", 0);
}

/// It may get only a lesson's sample, which weighs less than 1. The two lobes can nearly cancel.
TEST(Learning, AFiltersNegativeLobeKeepsTheSums) {
    expect_same_bits_and_layers_that_sum("mitchell", 1e-6F);
}

TEST(LightTree, ManyLampsSumToTheirClosedForm) {
    std::string lamps;
    double irradiance = 0;
    for (int index = 0; index < 150; ++index) {
        const Vec3d at(0.7 * (index % 15) - 4, 0.9 * (index % 10) - 3 + 0.03 * index, 2);
        lamps += bulb_at(at.x, at.y, at.z, 100 + index);
        irradiance += pi * (100 + index) * square(0.04) * at.z / std::pow(length(at), 3);
    }
    const std::string scene = path_tracer(2) + camera_at("0,-1,1", 0.01) + shape("rectangle") +
                              lamps +
                              emitter("directional", "<vector name='direction' value='0,0,-1'/>");
    EXPECT_TRUE(Workspace().estimate(scene).agrees_with(0.5 * (irradiance + 1) / pi, 1e-4));
}

TEST(Noise, ARenderStopsNearTheLevelThatWasAskedFor) {
    Shot shot = Workspace().load(view_inside() + shape("cube", bsdf("twosided", bsdf("diffuse"))) +
                                 emitter("point", "<point name='position' value='0,0.3,0'/>"));
    shot.sensor.film.frame = shot.sensor.film.crop = {0, 0, 32, 32};
    shot.sensor.sampler.samples_per_pixel = 1 << 16;
    for (const float level : {0.015F, 0.008F}) {
        shot.sensor.sampler.noise = level;
        EXPECT_THAT(std::sqrt(error_of(render_with_seed(shot, 1), render_with_seed(shot, 2))),
                    testing::AllOf(testing::Gt(0.5 * level), testing::Lt(1.05 * level)));
    }
    shot.sensor.sampler.samples_per_pixel = 40;
    EXPECT_TRUE(render(shot).counts.is_still_noisy);
}

}  // namespace
}  // namespace scrim
