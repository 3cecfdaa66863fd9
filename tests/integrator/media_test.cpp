#include "bsdf/lobes/phase.h"
#include "tests/support/workspace.h"

namespace scrim {
namespace {

const std::string even_light = emitter("constant");

std::string volpath(int max_depth = -1) {
    return plugin("integrator", "volpath", integer("max_depth", max_depth));
}
std::string inside(const std::string& body) {
    return "<medium type='homogeneous' name='interior'>" + body + "</medium>";
}
std::string hg(double g) { return plugin("phase", "hg", number("g", g)); }

TEST(Phase, DrawsWithItsDensityAndHasItsMeanCosine) {
    constexpr int bins = 40;
    constexpr int samples = 200'000;
    for (const float g : {-0.6F, 0.F, 0.85F}) {
        const PhaseLobe lobe{g};
        Random random(1);
        Estimate cosine;
        std::vector<double> observed(bins);
        for (int drawn = 0; drawn < samples; drawn += lane_count) {
            const Float z = lobe.sample(random.next3()).to_light.z;
            cosine.add_lanes(z);
            for_each_lane(true, [&](int lane) {
                ++observed[std::min(int((z[lane] + 1) * bins / 2), bins - 1)];
            });
        }
        constexpr int steps = bins * 200;
        std::vector<double> expected(bins);
        for (int step = 0; step < steps; ++step) {
            expected[step / 200] +=
                lobe.evaluate({0, 0, (2 * float(step) + 1) / steps - 1}).pdf[0] *
                (4 * pi / steps * samples);
        }
        EXPECT_TRUE(passes_chi_square(observed, expected)) << g;
        EXPECT_TRUE(cosine.agrees_with(g));
    }
}

TEST(Media, AbsorbByBeersLaw) {
    const std::string slab =
        shape("cube", bsdf("null") + inside(rgb("sigma_t", "0.5, 1, 0") + rgb("albedo", "0")));
    const PictureEstimate seen =
        Workspace().estimate(volpath(1) + camera_at("0,0,5", 0.1) + even_light + slab);
    for (const auto& [channel, truth] : {std::pair(0, std::exp(-1)), {1, std::exp(-2)}, {2, 1.0}})
        EXPECT_TRUE(seen.channel(channel).agrees_with(truth));
}

TEST(Media, ThatAbsorbNothingVanishInAFurnace) {
    for (const char* boundary : {"null", "thindielectric", "dielectric"}) {
        const std::string ball =
            shape("sphere", bsdf(boundary) +
                                inside(rgb("sigma_t", "1, 3, 8") + rgb("albedo", "1") + hg(0.5)));
        EXPECT_TRUE(Workspace()
                        .estimate(volpath() + camera_at("0,0,5", 15) + even_light + ball)
                        .agrees_with(1, 1e-4, 0.025))
            << boundary;
    }
}

TEST(Media, ScatterOnceAsTheIntegralSays) {
    // Light and view both run along z through a slab 2 deep, so each depth is passed twice.
    const std::string slab = shape(
        "cube", bsdf("null") + inside(number("sigma_t", 0.7) + number("albedo", 0.9) + hg(-0.3)));
    const std::string sun = emitter("directional", "<vector name='direction' z='-1'/>");
    const double backwards = (1 - 0.09) / (4 * pi * std::pow(0.7, 3));
    EXPECT_TRUE(Workspace()
                    .estimate(volpath(2) + camera_at("0,0,5", 0.1) + sun + slab)
                    .agrees_with(0.9 * backwards * (1 - std::exp(-2.8)) / 2));
}

/// Free flights alone would be far too noisy here: a point light's glow has no bounded variance.
TEST(Media, GlowAroundLampsAsTheIntegralSays) {
    constexpr double g = 0.4, albedo = 0.8;
    const std::array extinctions{0.1, 0.3, 0.6};
    const std::array lamps{Vec3d(0.02, 0, 0.5), Vec3d(0, -0.1, -0.6)};
    std::string scene = volpath(2) + camera_at("0,0,5", 1e-3, 128) +
                        shape("cube", bsdf("null") + inside(rgb("sigma_t", "0.1, 0.3, 0.6") +
                                                            number("albedo", albedo) + hg(g)));
    scene += emitter("point", "<point name='position' value='0.02,0,0.5'/>");
    scene += shape("sphere", to_world("<scale value='0.001'/><translate value='0,-0.1,-0.6'/>") +
                                 emitter("area", number("radiance", 1e6 / pi)));
    const PictureEstimate seen = Workspace().estimate(scene);
    for (int channel = 0; channel < 3; ++channel) {
        constexpr int steps = 20'000;
        const double extinction = extinctions[channel];
        double radiance = 0;
        for (int step = 0; step < steps; ++step) {
            const double z = (2 * step + 1.0) / steps - 1;
            for (const Vec3d& lamp : lamps) {
                const double distance = length(Vec3d(0, 0, z) - lamp),
                             cosine = (z - lamp.z) / distance;
                const double phase =
                    (1 - g * g) / (4 * pi * std::pow(1 + g * g - 2 * g * cosine, 1.5));
                radiance += 2.0 / steps * extinction * albedo * phase *
                            std::exp(-extinction * (1 - z + distance)) / square(distance);
            }
        }
        EXPECT_TRUE(seen.channel(channel).agrees_with(radiance, 1e-3 * radiance, 0.02)) << channel;
    }
}

TEST(Media, SurroundTheCameraIfItSaysSo) {
    const std::string camera = plugin("sensor", "orthographic",
                                      film(4, 4) + number("near_clip", 0) +
                                          plugin("medium", "homogeneous", number("sigma_a", 0.25)));
    const std::string lamp = shape(
        "rectangle", to_world("<rotate y='1' angle='180'/><translate z='4'/>") + emitter("area"));
    EXPECT_TRUE(Workspace().estimate(volpath() + camera + lamp).agrees_with(std::exp(-1)));
}

TEST(Volpath, WeighsLightThatPassesThroughAMask) {
    // A disk of radius 1 at a height of 1 has a form factor of a half.
    const std::string floor = shape("rectangle", bsdf("diffuse", rgb("reflectance", "1")));
    const std::string veil =
        shape("rectangle", to_world("<scale value='9'/><translate z='0.7'/>") +
                               bsdf("mask", number("opacity", 0.4) + bsdf("diffuse")));
    const std::string lamp =
        shape("disk", to_world("<rotate x='1' angle='180'/><translate z='1'/>") + emitter("area"));
    EXPECT_TRUE(Workspace()
                    .estimate(volpath(2) + camera_at("0.02,0,0.04", 0.01) + floor + veil + lamp)
                    .agrees_with(0.6 * 0.5));
}

TEST(Media, TakeMeasuredPresetsAsOldFilesMeanThem) {
    const Shot shot = Workspace().load(volpath() + camera_at("0,0,5", 10) + even_light +
                                           shape("cube", inside(text("material", "Regular Milk"))),
                                       "0.6.0");
    EXPECT_NEAR(shot.scene.media()[1].coefficients.scattering.r, 100 * 18.2052 * 0.25, 1e-3);
    EXPECT_EQ(shot.scene.materials()[0]->traits().see_through,
              MaterialTraits::SeeThrough::at_cost_of_depth);
}

TEST(Media, AreRefusedOrLeftOutByName) {
    const auto messages = [](const std::string& integrator, const std::string& medium) {
        return Workspace().messages(integrator + camera_at("0,0,5", 10) + even_light +
                                    shape("cube", inside(medium)));
    };
    EXPECT_THAT(messages(volpath(), number("sigma_t", -1)),
                testing::HasSubstr(R"("sigma_t" of homogeneous must be at least 0)"));
    EXPECT_THAT(messages(volpath(), text("material", "Apple")),
                testing::HasSubstr(R"(cannot be "Apple")"));
    EXPECT_THAT(messages(path_tracer(), ""), testing::HasSubstr("media are left out"));
}

}  // namespace
}  // namespace scrim
