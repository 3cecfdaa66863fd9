#include <tbb/task_arena.h>

#include "tests/support/prelit_set.h"

namespace scrim {
namespace {

const std::string both_balls = PrelitSet::red_ball() + PrelitSet::chrome_ball();
const std::string wet = number("specular_roughness", 0.3) + number("specular_ior", 1.5);

std::string bulb(const std::string& role) {
    return shape("sphere",
                 "<point name='center' value='3,2.5,0.5'/>" + number("radius", 0.3) +
                     emitter("area", rgb("radiance", "60, 110, 150") + text("role", role) +
                                         text("light_group", "bulb")));
}

std::string flag_as(const std::string& role) {
    return shape("rectangle",
                 text("role", role) + bsdf("twosided", bsdf("diffuse")) +
                     to_world("<scale value='0.8'/><rotate z='1' angle='25'/><rotate x='1' "
                              "angle='90'/><translate x='-4' y='5' z='2'/>"));
}

/// Calls `visit(pixel, channel's suffix)` for every value of the beauty.
void for_each_value(const Image& image, auto&& visit) {
    for (size_t pixel = 0; pixel < image.window.pixel_count(); ++pixel) {
        for (const std::string channel : {"R", "G", "B"}) visit(pixel, channel);
    }
}

double largest_difference(const Image& a, const Image& b) {
    double largest = 0;
    for_each_value(a, [&](size_t pixel, const std::string& c) {
        const double expected = value_at(b, pixel, c);
        const double difference =
            std::abs(value_at(a, pixel, c) - expected) / std::max(std::abs(expected), 1e-3);
        if (!(difference <= largest)) largest = difference;
    });
    return largest;
}

double block_mean(const Image& image, int left, int top, int side, const std::string& channel) {
    double sum = 0;
    for (int y = top; y < top + side; ++y) {
        for (int x = left; x < left + side; ++x)
            sum += value_at(image, size_t(y) * image.window.width + x, channel);
    }
    return sum / (side * side);
}

/// The blocks are small enough here to isolate the shadows, the bleed and the reflection.
void expect_converges(const Image& prelit, const Image& truth, const Image& plate) {
    constexpr int side = 16;
    Estimate errors;
    double worst = 0;
    for (int top = 0; top < truth.window.height; top += side) {
        for (int left = 0; left < truth.window.width; left += side) {
            for (const std::string channel : {"R", "G", "B"}) {
                const double expected = block_mean(truth, left, top, side, channel);
                if (std::abs(block_mean(plate, left, top, side, channel) / expected - 1) < 0.01)
                    continue;
                const double error =
                    std::abs(block_mean(prelit, left, top, side, channel) / expected - 1);
                errors.add(error);
                worst = std::max(worst, error);
            }
        }
    }
    std::cout << "mean error " << errors.mean() << ", worst " << worst << '\n';
    EXPECT_LT(errors.mean(), 0.02);
    EXPECT_LT(worst, 0.05);
}

TEST(Prelit, GivesThePlateBackFromOneSample) {
    for (const std::string filter : {"box", "gaussian", "lanczos"}) {
        for (const std::string& gloss : {std::string(), wet}) {
            const PrelitSet set{.floor_gloss = gloss, .filter = filter};
            const Image grainy = set.photograph("", 1);
            const std::string real_things =
                bulb("real") +
                shape("cube", text("role", "real") + to_world("<scale value='0.3'/>"));
            for (const int samples : {1, 3})
                EXPECT_LT(largest_difference(set.prelit(real_things, samples), grainy), 1e-5)
                    << filter << gloss;
        }
    }
}

/// One test, since its cases share plates and truths.
TEST(Prelit, ConvergesToTheTruthWithThingsAddedAndRemoved) {
    const PrelitSet set{.width = 192, .height = 128};
    const Image truth = set.truth(both_balls, 192), empty = set.photograph("", 192);
    {
        SCOPED_TRACE("CG added");
        expect_converges(set.prelit(both_balls, 192), truth, empty);
    }
    {
        SCOPED_TRACE("a lamp added");
        const std::string things = both_balls + bulb("synthetic");
        expect_converges(set.prelit(things, 192), set.truth(things, 192), empty);
    }
    for (const auto thing : {bulb, flag_as}) {
        SCOPED_TRACE(thing("removed"));
        const Image plate = set.photograph(thing("real"), 192);
        expect_converges(set.prelit(both_balls + thing("removed"), 192), truth, plate);
    }
}

TEST(Prelit, ConvergesToTheTruthOnAGlossyFloor) {
    const PrelitSet set{.floor_gloss = wet, .width = 192, .height = 128};
    const Image plate = set.photograph("", 192);
    expect_converges(set.prelit(both_balls, 192), set.truth(both_balls, 192), plate);
}

TEST(Prelit, ALampThatIsRemovedFromViewLeavesNoRing) {
    const PrelitSet set{.filter = "gaussian"};
    const auto lamp_as = [](const std::string& role) {
        return shape("sphere", "<point name='center' value='0,2,1'/>" + number("radius", 0.1) +
                                   emitter("area", rgb("radiance", "300") + text("role", role)));
    };
    set.photograph(lamp_as("real"), 64);
    EXPECT_LT(std::ranges::max(set.prelit(lamp_as("removed"), 64).values),
              1.2 * std::ranges::max(set.truth("", 64).values));
}

TEST(Prelit, CgBehindARealWindowHidesThePlate) {
    const PrelitSet set{.type = "volpath", .width = 192, .height = 128};
    const std::string pane = shape(
        "rectangle",
        text("role", "real") + bsdf("thindielectric") +
            to_world(
                "<scale value='0.5'/><lookat origin='0,5.6,5.1' target='0,7,6.4' up='0,1,0'/>"));
    const Image plate = set.photograph(pane, 128);
    const Image prelit = set.prelit(pane + PrelitSet::red_ball(), 128);
    const Image truth = set.truth(pane + PrelitSet::red_ball(), 128);
    // In the middle of the ball. The plate already holds the pane's reflection, which the model
    // adds again.
    EXPECT_NEAR(block_mean(prelit, 60, 38, 8, "G"), block_mean(truth, 60, 38, 8, "G"),
                0.1 * block_mean(plate, 60, 38, 8, "G"));
}

TEST(Prelit, ConvergesToTheTruthThroughCutOutsGlassAndFog) {
    const std::string fog =
        "<medium type='homogeneous' name='interior'>" + rgb("sigma_t", "1") + "</medium>";
    const auto placed = [](const std::string& x) {
        return to_world("<scale value='0.5'/><translate y='0.6' x='" + x + "'/>");
    };
    const std::string things =
        shape("sphere", placed("-1.2") + bsdf("mask", number("opacity", 0.4) +
                                                          bsdf("twosided", bsdf("diffuse")))) +
        shape("sphere", placed("0") + bsdf("null") + fog) +
        shape("sphere", placed("1.2") + bsdf("dielectric"));
    const PrelitSet set{.type = "volpath", .width = 192, .height = 128};
    const Image plate = set.photograph("", 192);
    expect_converges(set.prelit(things, 192), set.truth(things, 192), plate);
}

std::string ground(const std::string& material) {
    return shape("rectangle", to_world("<scale value='50'/>") + material);
}

/// Far out of view, in the way of the light of `slanting_sun`.
std::string blocker(double height, const std::string& body) {
    return shape("rectangle", body + to_world("<translate x='" + std::to_string(height) + "' z='" +
                                              std::to_string(height) + "'/>"));
}

std::string slanting_sun(double irradiance) {
    return emitter("directional", number("irradiance", irradiance * std::sqrt(2.)) +
                                      "<vector name='direction' value='-1,0,-1'/>");
}

TEST(Prelit, BlockingFourFifthsOfTheLightLeavesAFifth) {
    const std::string scene =
        path_tracer() + camera_at("0,0,5", 5) + ground(bsdf("prelit", rgb("radiance", "0.5"))) +
        slanting_sun(4 * pi) + emitter("constant") + blocker(400, bsdf("diffuse"));
    // Dividing by a sum of 64 samples is biased by its relative variance.
    EXPECT_TRUE(Workspace().estimate(scene).agrees_with(0.1, 2e-4));
}

TEST(Prelit, AShadowWithinARealShadowIsNoDarker) {
    const std::string scene = path_tracer() + camera_at("0,0,5", 5) +
                              ground(bsdf("prelit", rgb("radiance", "0.05"))) + slanting_sun(5) +
                              blocker(10, bsdf("prelit", rgb("radiance", "0.1"))) +
                              blocker(20, bsdf("diffuse"));
    EXPECT_TRUE(Workspace().estimate(scene).agrees_with(0.05, 1e-6));
}

TEST(Prelit, TheAlbedoIsBoundedWhereNoRealLightArrives) {
    const std::string scene =
        path_tracer() + camera_at("0,0,5", 5) +
        ground(bsdf("prelit", rgb("radiance", "0.5") + number("max_albedo", 0.7))) +
        emitter("constant", text("role", "synthetic"));
    EXPECT_TRUE(Workspace().estimate(scene).agrees_with(0.5 + 0.7));
}

TEST(Prelit, ASideThatNoProjectorSeesIsPlainDiffuse) {
    const Workspace workspace;
    workspace.write_exr("probe.exr", 2, 2, {0.9F, 0.9F, 0.9F, 0.9F});
    const auto seen_with_probe_at = [&](const std::string& z, const std::string& things = "") {
        const std::string probe = "<texture type='probe' name='radiance'>" +
                                  text("filename", "probe.exr") +
                                  to_world("<translate x='3' z='" + z + "'/>") + "</texture>";
        return workspace.estimate(path_tracer() + camera_at("0,0,5", 5) + emitter("constant") +
                                  ground(bsdf("prelit", probe + number("fallback_albedo", 0.3))) +
                                  things);
    };
    const auto speck = [](const std::string& role) {
        return shape("sphere", "<point name='center' value='3,0,3'/>" + number("radius", 0.01) +
                                   text("role", role));
    };
    EXPECT_TRUE(seen_with_probe_at("3").agrees_with(0.9));
    EXPECT_TRUE(seen_with_probe_at("-3").agrees_with(0.3));
    EXPECT_TRUE(seen_with_probe_at("3", speck("real")).agrees_with(0.3, 1e-4));
    EXPECT_TRUE(seen_with_probe_at("3", speck("synthetic")).agrees_with(0.9, 1e-4));
}

TEST(Prelit, APlateFromAnotherCameraLandsWhereThatCameraSawIt) {
    const Workspace workspace;
    workspace.write_exr("witness.exr", 4, 4,
                        {0, 0, 0, 0, 0.2F, 0.2F, 0.6F, 0.6F, 0.2F, 0.2F, 0.6F, 0.6F, 0, 0, 0, 0});
    const auto seen_by_witness_at = [&](const std::string& x) {
        const std::string witness =
            "<sensor type='perspective' id='witness'>" + number("fov", 90) + film(4, 4) +
            to_world("<lookat origin='" + x + ",0,10' target='" + x + ",0,0' up='0,1,0'/>") +
            "</sensor>";
        const std::string plate = "<texture type='plate' name='radiance'>" +
                                  text("filename", "witness.exr") +
                                  "<ref name='sensor' id='witness'/></texture>";
        return workspace.estimate(path_tracer() + camera_at("0,0,5", 5) + witness +
                                  emitter("constant") +
                                  ground(bsdf("prelit", plate + rgb("radiance_2", "0.4"))));
    };
    EXPECT_TRUE(seen_by_witness_at("-5").agrees_with(0.6));
    EXPECT_TRUE(seen_by_witness_at("5").agrees_with(0.2));
    EXPECT_TRUE(seen_by_witness_at("15").agrees_with(0.4));
}

TEST(Prelit, LayersSumToTheBeautyAndTheirTwinsToThePlate) {
    const PrelitSet set{
        .floor_gloss = wet,
        .filter = "mitchell",
        .integrator = text("aovs", "all") + text("path_lit", "CDL") + number("clamp", 3)};
    const Image plate = set.photograph("", 2);
    const Image image = set.prelit(both_balls + bulb("synthetic"), 20);
    const auto sum_of = [&](const std::string& prefix, size_t pixel, const std::string& channel) {
        double sum = 0;
        for (const std::string& name : image.channels) {
            if (name.starts_with(prefix) && name.ends_with("." + channel))
                sum += value_at(image, pixel, name);
        }
        return sum;
    };
    for_each_value(image, [&](size_t pixel, const std::string& c) {
        const double beauty = value_at(image, pixel, c);
        const double shown = value_at(image, pixel, "plate." + c);
        const double slack = 1e-5 * (std::abs(beauty) + 1);
        ASSERT_NEAR(shown, value_at(plate, pixel, c), 1e-5);
        ASSERT_NEAR(shown * value_at(image, pixel, "multiplier." + c), shown > 0 ? beauty : shown,
                    shown > 0 ? slack : infinity);
        for (const std::string kind : {"light_group_", "path_"}) {
            ASSERT_NEAR(sum_of(kind, pixel, c), beauty, slack);
            ASSERT_NEAR(sum_of("prelit_" + kind, pixel, c), shown, slack);
        }
    });
}

TEST(Prelit, TheSyntheticLayerIsTheCgAlone) {
    const PrelitSet set{.integrator = text("aovs", "prelit,CryptoObject")};
    set.photograph("", 2);
    const Image image = set.prelit(both_balls, 8);
    int inside = 0;
    int outside = 0;
    for (size_t pixel = 0; pixel < image.window.pixel_count(); ++pixel) {
        const float alpha = value_at(image, pixel, "synthetic.A");
        if (alpha > 0 && alpha < 1) continue;
        ++(alpha == 1 ? inside : outside);
        ASSERT_EQ(value_at(image, pixel, "synthetic.R"), alpha * value_at(image, pixel, "R"));
    }
    // Two disks whose radius is 0.55 at about 9.3 from the camera.
    EXPECT_NEAR(0.5 * (inside + 96 * 64 - outside),
                2 * pi * square(0.55 / 9.3 * 48 / std::tan(radians(17.5F))), 30);
}

TEST(Prelit, DelightingFindsTheHiddenAlbedo) {
    const PrelitSet set{.integrator = text("aovs", "albedo")};
    set.photograph("", 256);
    const Image found = set.prelit("", 256);
    const Image hidden = set.truth("", 256, "albedo");
    Estimate errors;
    for_each_value(found, [&](size_t pixel, const std::string& c) {
        const float truth = value_at(hidden, pixel, "albedo." + c);
        if (truth > 0.2F) errors.add(std::abs(value_at(found, pixel, "albedo." + c) / truth - 1));
    });
    std::cout << "mean error of a pixel " << errors.mean() << '\n';
    EXPECT_LT(errors.mean(), 0.03);
}

TEST(Prelit, BlackAndClippedPlatesStayFinite) {
    const PrelitSet set{.floor_gloss = wet, .integrator = text("aovs", "all")};
    Image plate = set.truth("", 1);
    for (size_t index = 0; index < plate.values.size(); ++index)
        plate.values[index] = std::array{0.F, 65504.F, -0.01F, 1e-30F}[index / 500 % 4];
    set.use_plate(plate);
    const Image image = set.prelit(both_balls + bulb("synthetic"), 2);
    EXPECT_TRUE(
        std::ranges::all_of(image.values, [](float value) { return std::isfinite(value); }));
}

TEST(Prelit, ThreadsAndCropsChangeNothing) {
    const PrelitSet set{.floor_gloss = wet};
    set.photograph("", 2);
    Shot shot = set.workspace.load(set.prelit_xml(both_balls, 8));
    const auto on = [&](int threads) {
        return tbb::task_arena(threads).execute([&] { return render_image(shot); });
    };
    const Image whole = on(1);
    EXPECT_EQ(whole.values, on(3).values);
    shot.sensor.film.crop = {40, 30, 1, 1};
    EXPECT_NEAR(on(1).values[0], whole.pixel(30 * 96 + 40)[0], 1e-6);
}

TEST(Prelit, WithoutAPlateWhatIsRemovedIsLeftOut) {
    const std::string scene =
        path_tracer() + camera_at("0,0,5", 5) + emitter("constant") +
        shape("sphere", text("role", "removed")) +
        emitter("point", text("role", "removed") + "<point name='position' value='0,0,3'/>") +
        ground(bsdf("diffuse"));
    EXPECT_TRUE(Workspace().estimate(scene).agrees_with(0.5));
}

}  // namespace
}  // namespace scrim
