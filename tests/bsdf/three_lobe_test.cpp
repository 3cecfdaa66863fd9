#include <random>

#include "bsdf/lobes/gaussian.h"
#include "tests/support/battery.h"

namespace scrim {
namespace {

using testing::HasSubstr;

std::string lobed(const std::string& color, double roughness, double metallic,
                  const std::string& more = "") {
    return bsdf("three_lobe", rgb("color", color) + number("roughness", roughness) +
                                  number("metallic", metallic) + more);
}

std::string stack_of(const std::string& layers) { return bsdf("three_lobe_stack", layers); }
std::string present(double presence) { return number("presence", presence); }
std::string sheet(double share, double roughness) {
    return number("transmission", share) + number("transmission_roughness", roughness);
}
std::string vector_named(const std::string& name, const std::string& value) {
    return "<vector name='" + name + "' value='" + value + "'/>";
}

const std::string as_coat = text("mode", "coat");
const std::string conserving = flag("conserve_energy", true);
const std::string copper = lobed("0.95, 0.64, 0.54", 0.1, 1);

double albedo_at(const std::string& xml, float cosine) {
    return furnace_albedo(*Workspace().material(xml), direction_at(cosine));
}

/// The largest difference in the BSDF, relative to its size, over some pairs of directions.
float bsdf_difference(const std::string& first, const std::string& second) {
    const MaterialPtr a = Workspace().material(first);
    const MaterialPtr b = Workspace().material(second);
    Random random(5);
    float largest = 0;
    for (const float cosine : {0.9F, 0.4F, 0.1F}) {
        const LobeStack lobes = lobes_of(*a, direction_at(cosine));
        for (int batch = 0; batch < 20; ++batch) {
            const Vec3 to_light = lobes.sample(random.next3()).to_light;
            const Rgb expected = lobes.evaluate(to_light).bsdf_cos;
            const Rgb error =
                lobes_of(*b, direction_at(cosine)).evaluate(to_light).bsdf_cos - expected;
            const Float relative = sqrt(mean(square(error))) / (mean(expected) + 1e-3F);
            for_each_lane(true, [&](int lane) { largest = std::max(largest, relative[lane]); });
        }
    }
    return largest;
}

/// How far the half vector tilts before the highlight falls to a tenth of its peak, head-on.
float cone_in_degrees(const std::string& xml, const Vec3f& across = {1, 0, 0}) {
    const LobeStack lobes = lobes_of(*Workspace().material(xml), {0, 0, 1});
    const auto density_at = [&](float degrees) {
        const float angle = 2 * radians(degrees);
        const Vec3 to_light(across * std::sin(angle) + Vec3f(0, 0, std::cos(angle)));
        return lobes.evaluate(to_light).bsdf_cos.r[0] / to_light.z[0] * square(1 + to_light.z[0]);
    };
    float degrees = 0;
    while (density_at(degrees) > 0.1F * density_at(0)) degrees += 0.01F;
    return degrees;
}

TEST(ThreeLobe, TheRawHighlightHasTheTabulatedAlbedo) {
    // By quadrature, with the Gaussian normalised over the unit disk.
    const std::array cosines{1.F, 0.7F, 0.5F, 0.2F, 0.1F, 0.02F};
    const std::map<float, std::array<double, 6>> table{
        {1, {1.000, 1.000, 1.000, 0.998, 0.993, 0.873}},
        {10, {1.000, 0.992, 0.977, 0.876, 0.822, 0.873}},
        {20, {0.993, 0.957, 0.913, 0.838, 0.848, 0.950}},
        {30, {0.951, 0.906, 0.877, 0.877, 0.927, 1.051}},
        {45, {0.818, 0.837, 0.873, 1.039, 1.186, 1.481}}};
    for (const auto& [degrees, albedos] : table) {
        const GaussianMicrofacets microfacets(radians(degrees), 0);
        for (size_t column = 0; column < cosines.size(); ++column) {
            const Vec3 view = direction_at(cosines[column]);
            constexpr int samples = 1 << 19;
            Estimate albedo;
            for (int first = 0; first < samples; first += lane_count) {
                const auto [to_light, is_valid] =
                    microfacets.sample(view, lattice_point(lane_index() + first, samples));
                const auto [raw, pdf] =
                    microfacets.evaluate(view, to_light, normalize(view + to_light));
                albedo.add_lanes(where(is_valid & (pdf > 0), raw * to_light.z / pdf));
            }
            EXPECT_TRUE(albedo.agrees_with(albedos[column], 1e-3, 0.04))
                << degrees << " degrees at " << cosines[column];
        }
    }
}

TEST(ThreeLobe, AWhiteDielectricHasTheCheckValues) {
    EXPECT_NEAR(albedo_at(lobed("1", 0, 0), 1), 0.910, 1e-3);
    EXPECT_NEAR(albedo_at(lobed("1", 0.5, 0), 1), 0.955, 1e-3);
    EXPECT_NEAR(albedo_at(lobed("1", 0.75, 0), 1), 0.977, 1e-3);
}

TEST(ThreeLobe, WhiteMetalVanishesInAFurnace) {
    for (const double anisotropy : {0.0, 0.3, 0.7, 1.0}) {
        double worst = 0;
        for (const double roughness : {0.0, 0.03, 0.1, 0.2, 0.33, 0.5, 0.67, 0.85, 1.0}) {
            const auto [least, most] =
                albedo_range(lobed("1", roughness, 1, number("anisotropy", anisotropy)),
                             {1, 0.8F, 0.45F, 0.2F, 0.07F, 0.02F, -0.5F}, {0, 0.7F, 1.4F});
            worst = std::max({worst, 1 - least, most - 1});
        }
        std::cout << "anisotropy " << anisotropy << ": off by " << worst << '\n';
        EXPECT_LT(worst, anisotropy == 0 ? 0.005 : 0.01);
    }
}

/// How far from 1 it gets in a furnace.
double furnace_error_of(const std::string& xml, const std::vector<float>& azimuths = {0.4F}) {
    const auto [least, most] = albedo_range(xml, {1, 0.75F, 0.4F, 0.15F, 0.05F}, azimuths);
    return std::max(1 - least, most - 1);
}

TEST(ThreeLobe, AnyWhiteVanishesInAFurnaceIfItConservesEnergy) {
    for (const double roughness : {0.0, 0.08, 0.25, 0.45, 0.8, 1.0}) {
        for (const auto& [metallic, more] :
             {std::pair(0.0, std::string()),
              {0.6, textured("presence", 1)},
              {0.0, sheet(1, 0)},
              {0.3, sheet(0.6, 0.4)},
              {0.0, sheet(0.8, 0.7) + flag("transmission_as_opacity", true)}}) {
            const std::string xml = lobed("1", roughness, metallic, conserving + more);
            EXPECT_LT(furnace_error_of(xml), 0.005) << xml;
        }
        const std::string brushed =
            lobed("1", roughness, 0, conserving + number("anisotropy", 0.8));
        EXPECT_LT(furnace_error_of(brushed, {0.1F, 1.4F}), 0.005) << brushed;
    }
}

TEST(ThreeLobe, ConservingEnergyLeavesTheHighlightsAsTheyAre) {
    EXPECT_LT(bsdf_difference(lobed("0", 0.3, 0), lobed("0", 0.3, 0, conserving)), 1e-5);
    EXPECT_NEAR(albedo_at(lobed("0.5", 0, 0, conserving), 1), 0.05 + 0.5 * 0.95, 1e-3);
}

TEST(ThreeLobe, ConesHoldWhatIsAboveATenthOfThePeak) {
    const std::string no_diffuse = number("diffuse_gain", 0);
    EXPECT_NEAR(cone_in_degrees(lobed("1", 0, 1)), 0.25, 0.011);
    EXPECT_NEAR(cone_in_degrees(lobed("1", 0.5, 1, no_diffuse + number("specular_size", 0.5))),
                11.5, 0.1);
    const std::string brushed = number("reflection_size", 16) + number("anisotropy", 1);
    EXPECT_NEAR(cone_in_degrees(lobed("1", 0, 1, brushed)), 9.3, 0.2);
    EXPECT_NEAR(
        cone_in_degrees(lobed("1", 0, 1, brushed + vector_named("anisotropy_direction", "0,1,0"))),
        1.48, 0.05);
    EXPECT_NEAR(
        cone_in_degrees(lobed("1", 0, 1, brushed + vector_named("anisotropy_direction", "0,0,1"))),
        4, 0.05);
}

TEST(ThreeLobe, TransmissionMovesLightFromTheFrontToTheBack) {
    const auto by_side = [](const std::string& more) {
        const LobeStack lobes = lobes_of(*Workspace().material(lobed("1", 0, 0, more)), {0, 0, 1});
        return std::pair(lobes.evaluate({0.6F, 0, 0.8F}).bsdf_cos.r[0],
                         lobes.evaluate({0.6F, 0, -0.8F}).bsdf_cos.r[0]);
    };
    const float whole = by_side("").first;
    EXPECT_NEAR(by_side(sheet(0.3, 1)).first, 0.7 * whole, 1e-6);
    EXPECT_NEAR(by_side(sheet(0.3, 1)).second, 0.3 * whole, 1e-6);
    EXPECT_NEAR(albedo_at(lobed("1", 0, 0, sheet(1, 0)), 1), 1, 1e-3);
}

TEST(ThreeLobe, AsOpacityItLetsAPointLightThrough) {
    const auto lit_through = [](const std::string& more) {
        return Workspace().estimate(path_tracer(2) + camera_at("0,-5,2", 1) +
                                    emitter("point", "<point name='position' value='0,0,10'/>" +
                                                         number("intensity", 100 * pi)) +
                                    shape("rectangle") +
                                    shape("rectangle", to_world("<translate z='5'/>") +
                                                           lobed("0.5", 0, 0, sheet(1, 0) + more)));
    };
    EXPECT_TRUE(
        lit_through(flag("transmission_as_opacity", true)).agrees_with(0.5 * 0.5 * 0.95, 1e-3));
    EXPECT_TRUE(lit_through("").agrees_with(0));
}

TEST(ThreeLobe, WhiteSubsurfaceLosesNothing) {
    const std::string wax = lobed(
        "1", 1, 0, sheet(1, 1) + number("subsurface", 1) + rgb("subsurface_radius", "2, 1, 0.5"));
    EXPECT_TRUE(Workspace()
                    .estimate(path_tracer() + camera_at("0,0,5", 10) + emitter("constant") +
                              shape("sphere", wax))
                    .agrees_with(1, 0.005));
}

TEST(ThreeLobe, EveryOverrideChangesIt) {
    const std::string base = sheet(0.5, 0.25);
    for (const std::string side : {"", "transmission_"}) {
        for (const std::string name :
             {"fresnel_normal_scale", "fresnel_grazing_scale", "specular_tint", "reflection_tint",
              "diffuse_gain", "specular_gain", "reflection_gain", "specular_size",
              "reflection_size"}) {
            const auto with = [&](double value) {
                return bsdf_difference(lobed("0.8", 0.25, 0, base),
                                       lobed("0.8", 0.25, 0, base + number(side + name, value)));
            };
            EXPECT_EQ(with(1), 0) << side << name;
            EXPECT_GT(with(0.5), 0.01) << side << name;
        }
    }
}

TEST(ThreeLobeStack, PresenceZeroChangesNothingAndOneHidesAll) {
    const auto paint = [](const std::string& more) {
        return lobed("0.1, 0.2, 0.8", 0.4, 0, sheet(0.5, 0.2) + more);
    };
    EXPECT_EQ(
        bsdf_difference(copper, stack_of(copper + paint(present(0)) + paint(present(0) + as_coat))),
        0);
    EXPECT_EQ(bsdf_difference(paint(""), stack_of(copper + paint(present(1)))), 0);
    EXPECT_LT(bsdf_difference(copper, stack_of(copper + paint(textured("presence", 0) + as_coat))),
              1e-4);
    EXPECT_LT(bsdf_difference(paint(""), stack_of(copper + paint(textured("presence", 1)))), 1e-4);
}

TEST(ThreeLobeStack, ABlendOfEqualConesIsTheBlendOfTheirLight) {
    const auto plastic = [](const std::string& more) {
        return lobed("0.1, 0.7, 0.2", 0.1, 0, more);
    };
    const std::string blend = bsdf("blendbsdf", number("weight", 0.3) + copper + plastic(""));
    EXPECT_LT(bsdf_difference(blend, stack_of(copper + plastic(present(0.3)))), 1e-4);
    EXPECT_LT(bsdf_difference(blend, stack_of(copper + plastic(textured("presence", 0.3)))), 1e-4);
}

TEST(ThreeLobeStack, DustLeavesAMetalsReflectionSharp) {
    EXPECT_NEAR(cone_in_degrees(stack_of(lobed("1", 0, 1) + lobed("0.5", 1, 0, present(0.5)))),
                0.25, 0.011);
}

TEST(ThreeLobeStack, ACoatTintsTwiceAndAddsItsConeInQuadrature) {
    const std::string mirror = lobed("1", 0, 1, number("reflection_size", 12));
    const std::string lacquer = sheet(1, 0) + as_coat + number("transmission_reflection_size", 16);
    EXPECT_NEAR(albedo_at(stack_of(mirror + lobed("0.5", 0, 0, lacquer)), 1),
                0.05 + square(0.5 * 0.95), 1e-3);
    EXPECT_NEAR(cone_in_degrees(
                    stack_of(mirror + lobed("1", 0, 0, lacquer + number("reflection_gain", 0)))),
                5, 0.05);
    EXPECT_NEAR(cone_in_degrees(stack_of(mirror + lobed("1", 0, 0, lacquer))), 0.25, 0.05);
    EXPECT_LT(bsdf_difference(bsdf("diffuse", rgb("reflectance", "1")),
                              stack_of(mirror + lobed("1", 1, 0, sheet(1, 1) + as_coat))),
              1e-4);
}

/// Of white layers, each of which has `each` too.
std::string random_stack(std::mt19937& generator, int count, const std::string& each = "") {
    const auto uniform = [&] { return double(generator()) / 0x1p32; };
    // Ends of ranges are where energy goes wrong, so they come up often.
    const auto unit = [&] { return std::clamp(1.6 * uniform() - 0.3, 0., 1.); };
    const auto tilt = [&] {
        return std::to_string(uniform() - 0.5) + "," + std::to_string(uniform() - 0.5) + ",1";
    };
    std::string layers;
    for (int layer = 0; layer < count; ++layer) {
        const std::array<double, 5> controls{unit(), unit(), unit(), unit(), unit()};
        std::string more =
            each + sheet(controls[0], controls[1]) + present(layer == 0 ? 1 : controls[2]);
        if (uniform() < 0.5) more += as_coat;
        if (uniform() < 0.2) more += flag("transmission_as_opacity", true);
        if (uniform() < 0.3) more += number("anisotropy", unit());
        if (uniform() < 0.2) more += vector_named("highlight_normal", tilt());
        if (uniform() < 0.2) more += vector_named("diffuse_normal", tilt());
        layers += lobed("1", controls[3], controls[4], more);
    }
    return stack_of(layers);
}

TEST(ThreeLobeStack, NoRandomStackGainsEnergy) {
    std::mt19937 generator(7);
    for (int trial = 0; trial < 150; ++trial) {
        const std::string stack = random_stack(generator, 1 + trial % 6);
        EXPECT_LT(albedo_range(stack, {1, 0.7F, 0.4F, 0.15F, 0.03F}).second, 1.005) << stack;
    }
}

TEST(ThreeLobeStack, WhiteLayersThatConserveEnergyVanishTogether) {
    std::mt19937 generator(8);
    for (int trial = 0; trial < 40; ++trial) {
        const std::string stack = random_stack(generator, 2 + trial % 4, conserving);
        EXPECT_LT(furnace_error_of(stack), 0.005) << stack;
    }
}

TEST(ThreeLobeStack, BadInputIsNamed) {
    const auto about = [](const std::string& material) {
        return Workspace().messages(path_tracer() + camera_at("0,0,5", 10) + emitter("constant") +
                                    shape("sphere", material));
    };
    EXPECT_THAT(about(lobed("1", 1.5, 0)), HasSubstr("\"roughness\" of three_lobe"));
    EXPECT_THAT(about(lobed("1", 0.5, 0, present(-1))), HasSubstr("\"presence\" of three_lobe"));
    EXPECT_THAT(about(stack_of("")), HasSubstr("three_lobe_stack is empty"));
    EXPECT_THAT(about(stack_of(copper + bsdf("plastic"))),
                HasSubstr("can hold only three_lobe layers, not \"plastic\""));
    EXPECT_THAT(about(lobed("1", 0.5, 0, number("subsurface", 1))),
                HasSubstr("\"transmission\", which is 0"));
}

// The battery's quadrature cannot resolve the sharpest lobes.
const std::string widened =
    number("reflection_size", 2.5) + number("transmission_reflection_size", 2.5);
constexpr double normaliser_error = 0.005;

INSTANTIATE_TEST_SUITE_P(
    ThreeLobe, Battery,
    testing::Values(
        BatteryCase{"Plastic", lobed("0.8", 0.3, 0, widened)},
        BatteryCase{"ConservingPlastic", lobed("1", 0.3, 0.2, conserving + widened), true, 1,
                    normaliser_error},
        BatteryCase{"ConservingSheet", lobed("1", 0.4, 0, conserving + sheet(0.7, 0.3) + widened),
                    false, 1, normaliser_error},
        BatteryCase{
            "BrushedMetal",
            lobed("1", 0.6, 1,
                  number("anisotropy", 0.7) + vector_named("anisotropy_direction", "1,1,0.3")),
            true, 1, normaliser_error},
        BatteryCase{"Sheet", lobed("0.9", 0.4, 0.2, sheet(0.7, 0.3) + widened)},
        BatteryCase{"Stack",
                    stack_of(lobed("0.9", 0.3, 0.5, sheet(0.4, 0.4) + widened) +
                             lobed("1", 0.3, 0, sheet(1, 0.3) + as_coat + widened + present(0.7))),
                    false}),
    battery_case_name);

}  // namespace
}  // namespace scrim
