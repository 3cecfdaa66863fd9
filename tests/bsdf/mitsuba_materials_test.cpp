#include "tests/support/battery.h"

namespace scrim {
namespace {

const std::string ggx = text("distribution", "ggx");
const std::string glass = number("int_ior", 1.5) + number("ext_ior", 1);
const std::string white_diffuse = rgb("diffuse_reflectance", "1");
const std::string white = bsdf("diffuse", rgb("reflectance", "1"));

std::string alpha(double value) { return number("alpha", value); }
std::string alphas(double u, double v) { return number("alpha_u", u) + number("alpha_v", v); }

const std::string everything = rgb("base_color", "0.5, 0.3, 0.1") + number("roughness", 0.55) +
                               number("anisotropic", 0.5) + number("spec_tint", 0.4) +
                               number("sheen", 0.5) + number("sheen_tint", 0.5) +
                               number("flatness", 0.2);

std::string tilted(const std::string& inner) {
    return bsdf(
        "normalmap",
        plugin("texture", "rawconstant", "<vector name='value' value='0.65, 0.4, 0.9'/>") + inner);
}

/// It varies among the lanes of a mixed batch.
std::string checked(const std::string& name, double first, double second) {
    return "<texture type='checkerboard' name='" + name + "'>" + number("color0", first) +
           number("color1", second) + "</texture>";
}

// Mitsuba's plastics rest on a fit and on a coarse mean, which we share with them.
constexpr double plastic_gain = 0.04;

INSTANTIATE_TEST_SUITE_P(
    Mitsuba, Battery,
    testing::Values(
        BatteryCase{"Diffuse", white},
        delta_case("Conductor", bsdf("conductor", text("material", "Au"))),
        BatteryCase{"BeckmannConductor", bsdf("roughconductor", alpha(0.2))},
        BatteryCase{"BrushedBeckmannConductor", bsdf("roughconductor", alphas(0.7, 0.2))},
        BatteryCase{"GgxConductor",
                    bsdf("roughconductor", ggx + alpha(1) + text("material", "Cu"))},
        BatteryCase{"BrushedGgxConductor", bsdf("roughconductor", ggx + alphas(0.15, 0.5))},
        delta_case("Dielectric", bsdf("dielectric", glass)),
        delta_case("ThinDielectric", bsdf("thindielectric")),
        BatteryCase{"BeckmannDielectric", bsdf("roughdielectric", glass + alpha(0.35)), true, 1.5F},
        BatteryCase{"GgxDielectric", bsdf("roughdielectric", glass + ggx + alphas(0.3, 0.6)), true,
                    1.5F},
        BatteryCase{"Plastic", bsdf("plastic", white_diffuse), true, 1, plastic_gain},
        BatteryCase{"BeckmannPlastic", bsdf("roughplastic", white_diffuse + alpha(0.2)), true, 1,
                    plastic_gain},
        BatteryCase{"GgxPlastic", bsdf("roughplastic", ggx + alpha(0.3) + flag("nonlinear", true))},
        BatteryCase{"Principled", bsdf("principled", everything + number("metallic", 0.3) +
                                                         number("clearcoat", 1))},
        BatteryCase{"PrincipledGlass",
                    bsdf("principled", number("spec_trans", 1) + number("roughness", 0.6)), true,
                    1.5F},
        BatteryCase{"PrincipledThin",
                    bsdf("principledthin",
                         everything + number("spec_trans", 0.5) + number("diff_trans", 0.8)),
                    false},
        BatteryCase{"TwoSided", bsdf("twosided", white + bsdf("roughconductor", alpha(0.4)))},
        BatteryCase{"Mask", bsdf("mask", number("opacity", 0.3) + white)},
        BatteryCase{"Blend", bsdf("blendbsdf", number("weight", 0.7) + white +
                                                   bsdf("roughconductor", ggx + alpha(0.3)))},
        BatteryCase{"NormalMap", tilted(bsdf("roughconductor", ggx + alpha(0.4))), false},
        BatteryCase{"BluePlastic", bsdf("plastic", rgb("diffuse_reflectance", "0, 0.5, 1")), true,
                    1, plastic_gain},
        BatteryCase{"Patchwork",
                    bsdf("blendbsdf", checked("weight", 1, 0) +
                                          bsdf("twosided", bsdf("roughconductor",
                                                                ggx + checked("alpha", 0.3, 0.6))) +
                                          bsdf("mask", number("opacity", 0.6) + white))},
        delta_case("Null", bsdf("null"))),
    battery_case_name);

TEST(MitsubaMaterials, StayFiniteAtTheEndsOfTheirRanges) {
    const std::string no_boundary = number("int_ior", 1) + number("ext_ior", 1);
    const std::string no_metal = rgb("eta", "0") + rgb("k", "0");
    std::vector<std::string> cases{
        bsdf("dielectric", no_boundary), bsdf("plastic", no_boundary), bsdf("conductor", no_metal),
        bsdf("diffuse", rgb("reflectance", "0")), bsdf("roughdielectric", no_boundary)};
    for (const char* type : {"principled", "principledthin"}) {
        for (const double end : {0, 1}) {
            cases.push_back(bsdf(type, number("roughness", end) + number("spec_trans", 0.5) +
                                           number("eta", 1) + number("flatness", 1) +
                                           number("base_color", end)));
        }
    }
    for (const char* type : {"roughconductor", "roughdielectric", "roughplastic"}) {
        for (const std::string& body : {alpha(0), alpha(10), ggx + alpha(0), ggx + alpha(10)})
            cases.push_back(bsdf(type, body));
    }
    for (const std::string& xml : cases) {
        SCOPED_TRACE(xml);
        expect_finite_on_degenerate_input(*Workspace().material(xml));
    }
}

float red_value(const std::string& xml, const Vec3f& to_light) {
    return lobes_of(*Workspace().material(xml), {0.48F, 0.36F, 0.8F})
        .evaluate(to_light)
        .bsdf_cos.r[0];
}

// The numbers are Mitsuba 3.9.1's `BSDF.eval`.
TEST(MitsubaMaterials, HaveMitsubasValues) {
    const Vec3f above(-0.8F, 0, 0.6F);
    const Vec3f below(-0.6F, 0, -0.8F);
    EXPECT_NEAR(red_value(bsdf("roughconductor", alpha(0.3) + text("material", "Au")), above),
                0.358301, 1e-3);
    EXPECT_NEAR(red_value(bsdf("roughconductor", ggx + alphas(0.1, 0.5)), above), 0.0580574, 1e-5);
    EXPECT_NEAR(red_value(bsdf("roughdielectric", ggx + alpha(0.4)), below), 0.115841, 1e-5);
    EXPECT_NEAR(red_value(bsdf("roughdielectric", ggx + alpha(0.4)), above), 0.0113232, 1e-5);
    EXPECT_NEAR(red_value(bsdf("plastic", flag("nonlinear", true)), above), 0.0547892, 1e-5);
    EXPECT_NEAR(red_value(bsdf("roughplastic", ggx + alpha(0.3)), above), 0.0736784, 3e-4);
}

TEST(MitsubaMaterials, TakeTexturesForRoughnessAndIndex) {
    const Vec3f above(-0.8F, 0, 0.6F);
    const float constant =
        red_value(bsdf("roughplastic", ggx + alpha(0.3) + number("int_ior", 1.7)), above);
    const float varying = red_value(
        bsdf("roughplastic", ggx + textured("alpha", 0.3) + textured("int_ior", 1.7)), above);
    EXPECT_NEAR(varying / constant, 1, 0.01);  // The table's interpolation.
}

TEST(MitsubaMaterials, LoseNothingWhenSmoothAndClear) {
    for (const char* type : {"conductor", "dielectric", "thindielectric", "null"}) {
        for (const float cosine : {1.F, 0.4F, 0.02F}) {
            for (const Estimate& channel :
                 estimate_albedo(*Workspace().material(bsdf(type)), direction_at(cosine), 1000))
                EXPECT_TRUE(channel.agrees_with(1)) << type;
        }
    }
}

TEST(MitsubaMaterials, AreBlackFromBehindUnlessTwoSided) {
    const Vec3 behind = direction_at(-0.5F);
    for (const Estimate& channel : estimate_albedo(*Workspace().material(white), behind))
        EXPECT_TRUE(channel.agrees_with(0));
    for (const Estimate& channel :
         estimate_albedo(*Workspace().material(bsdf("twosided", white)), behind))
        EXPECT_TRUE(channel.agrees_with(1, 1e-4));
}

TEST(MitsubaMaterials, DefaultToCopperInOldFiles) {
    const BsdfSample bounce = lobes_of(*Workspace().material(bsdf("conductor"), "0.6.0"), {0, 0, 1})
                                  .sample({0.5F, 0.5F, 0.5F});
    EXPECT_NEAR(bounce.weight.r[0], 0.952, 2e-3);
    EXPECT_NEAR(bounce.weight.b[0], 0.511, 2e-3);
}

TEST(BumpMap, TiltsTheNormalByTheSlopeOfTheHeight) {
    const Workspace workspace;
    workspace.write_exr("ramp.exr", 4, 1, {0, 0.25F, 0.5F, 0.75F});
    const std::string ramp = plugin("texture", "bitmap", text("filename", "ramp.exr"));
    const MaterialPtr mirror =
        workspace.material(bsdf("bumpmap", number("scale", 0.2) + ramp + bsdf("conductor")));
    const BsdfSample bounce = lobes_of(*mirror, {0, 0, 1}).sample({0.5F, 0.5F, 0.5F});
    EXPECT_NEAR(bounce.to_light.x[0], -std::sin(2 * std::atan(0.2)), 1e-5);
}

}  // namespace
}  // namespace scrim
