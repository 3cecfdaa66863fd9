#include "tests/support/al_xml.h"

namespace scrim {
namespace {

const std::string white_sky = emitter("constant");
const std::string matte_white = bsdf("diffuse", rgb("reflectance", "1"));
const std::string straight_down = camera_at("0,0,5", 0.1);

PictureEstimate mean_of(const std::string& body) {
    return Workspace().estimate(path_tracer() + body);
}

std::string placed(double scale, double x, double y, double z) {
    return to_world("<scale value='" + std::to_string(scale) + "'/><translate x='" +
                    std::to_string(x) + "' y='" + std::to_string(y) + "' z='" + std::to_string(z) +
                    "'/>");
}

/// A wide box between two heights.
std::string slab(double bottom, double top, const std::string& material) {
    return shape(
        "cube",
        material + to_world("<scale x='100' y='100' z='" + std::to_string((top - bottom) / 2) +
                            "'/><translate z='" + std::to_string((top + bottom) / 2) + "'/>"));
}

std::string sun(const std::string& direction) {
    return emitter("directional", "<vector name='direction' value='" + direction + "'/>");
}

std::string beneath(const std::string& mode, double radius) {
    return number("sss_mix", 1) + text("sss_mode", mode) + number("sss_radius", radius);
}

TEST(AlSubsurface, VanishesInAFurnaceWhateverTheShape) {
    for (const char* mode : {"cubic", "empirical", "random_walk"}) {
        for (const char* form : {"sphere", "cube", "rectangle"}) {
            const std::string scene = camera_at("2,3,4", 20) + white_sky +
                                      shape(form, al_surface(white_base + beneath(mode, 1.5)));
            EXPECT_TRUE(mean_of(scene).agrees_with(1, 1e-3)) << mode << " " << form;
        }
    }
}

TEST(AlSubsurface, GivesAFlatSurfaceItsDiffuseColour) {
    for (const char* mode : {"cubic", "diffusion", "random_walk"}) {
        const std::string scene = straight_down + white_sky +
                                  slab(-50, 0,
                                       al_surface(no_coat + rgb("diffuse_color", "0.93, 0.5, 0.1") +
                                                  beneath(mode, 0.5) + number("sss_weight3", 2)));
        constexpr double error_of_van_de_hulsts_fit = 0.004;
        const PictureEstimate seen = mean_of(scene);
        for (const auto& [channel, albedo] : {std::pair(0, 0.93), {1, 0.5}, {2, 0.1}})
            EXPECT_TRUE(seen.channel(channel).agrees_with(albedo, error_of_van_de_hulsts_fit, 0.04))
                << mode;
    }
}

// A round shadow around the point that is seen leaves the share of the profile beyond its edge.
TEST(AlSubsurface, SpreadsLightByItsProfile) {
    const auto lit_beyond_half = [](const std::string& mode, int channel) {
        const std::string skin = al_surface(no_coat + white_base + beneath(mode, 1) +
                                            rgb("sss_radius_color", "2, 1, 1"));
        return mean_of(camera_at("200,0,200", 0.0001, 128) + sun("0,0,-1") + slab(-50, 0, skin) +
                       shape("disk", placed(0.5, 0, 0, 30)))
            .channel(channel);
    };
    const auto cubic_tail = [](double x) { return std::pow(1 - x, 4) * (1 + 4 * x); };
    EXPECT_TRUE(lit_beyond_half("cubic", 0).agrees_with(cubic_tail(0.25) * inv_pi));
    EXPECT_TRUE(lit_beyond_half("cubic", 1).agrees_with(cubic_tail(0.5) * inv_pi));
    const double x = 0.5 * 7 * 0.906;
    EXPECT_TRUE(lit_beyond_half("empirical", 1)
                    .agrees_with((0.25 * std::exp(-x) + 0.75 * std::exp(-x / 3)) * inv_pi));
}

TEST(AlSubsurface, OfNoReachIsDiffuseUnderItsCoatAndNormal) {
    const auto seen = [](const std::string& base) {
        return mean_of(straight_down + sun("1,0,-0.3") +
                       slab(-1, 0,
                            al_surface(base + coat(1, 0, 1.5) +
                                       "<vector name='diffuse_normal' value='-0.2, 0, 1'/>")));
    };
    const PictureEstimate diffuse = seen("");
    EXPECT_TRUE(seen(beneath("cubic", 0.01)).agrees_with(diffuse, 1e-4));
}

TEST(AlSubsurface, LetsRedThroughThinParts) {
    for (const char* mode : {"cubic", "random_walk"}) {
        const std::string scene =
            straight_down + sun("0,0,1") + slab(-0.15, 0, al_surface(beneath(mode, 1.5)));
        const double red = mean_of(scene).channel(0).mean();
        EXPECT_GT(red, 0.02) << mode;
        EXPECT_GT(red, 5 * mean_of(scene).channel(2).mean()) << mode;
    }
}

TEST(AlGlass, VanishesInAFurnaceWithACloudyInside) {
    for (const double roughness : {0.0, 0.5, 1.0}) {
        const std::string glass = al_surface(clear_glass + coat(1, roughness, 1.5) +
                                             number("ss_in_scattering_strength", 1));
        EXPECT_TRUE(mean_of(camera_at("0,0,5", 18) + white_sky + shape("sphere", glass))
                        .agrees_with(1, 0.002));
    }
}

TEST(AlGlass, GainsNothingThroughHolesOrBacklight) {
    for (const std::string& leak :
         {number("opacity", 0.5), number("backlight_strength", 1) + rgb("backlight_color", "1")})
        EXPECT_TRUE(
            mean_of(straight_down + white_sky + shape("sphere", al_surface(clear_glass + leak)))
                .agrees_with(1, 0.002));
}

TEST(AlGlass, GainsNothingWhereTheWaysInAndOutDiffer) {
    const std::string glass = al_surface(clear_glass + coat(1, 0, 1.5));
    const std::string patches = "<texture type='checkerboard' name='specular1_ior'>" +
                                rgb("color0", "1.3") + rgb("color1", "1.7") + "</texture>";
    for (const std::string& material :
         {bsdf("mask", glass), bsdf("blendbsdf", glass + al_surface(clear_glass + coat(1, 0, 2))),
          al_surface(clear_glass + number("specular1_roughness", 0) + patches)})
        EXPECT_TRUE(mean_of(camera_at("1,2,5", 0.1) + white_sky + shape("sphere", material))
                        .agrees_with(1, 1e-3))
            << material;
}

TEST(AlGlass, MakesNoFirefliesFromTrappedLight) {
    const PictureEstimate seen = mean_of(
        straight_down + white_sky + shape("sphere", al_surface(clear_glass + coat(1, 1, 2.65))));
    EXPECT_TRUE(seen.agrees_with(1, 0.003));
    EXPECT_LT(seen.overall().standard_error(), 0.005);
}

std::string ink(double absorption, int priority, double ior = 1) {
    return al_surface(clear_glass + coat(1, 0, ior) + number("ss_density_scale", absorption) +
                      rgb("ss_attenuation_color", "0") + integer("priority", priority));
}

TEST(AlGlass, AbsorbsAlongEveryInnerBounce) {
    const double once = std::exp(-0.5);
    const double inner = 0.96 * 0.96 * once / (1 - 0.04 * once);
    EXPECT_TRUE(mean_of(straight_down + white_sky + slab(0, 1, ink(0.5, 0, 1.5)))
                    .agrees_with(0.04 + inner));
}

TEST(AlGlass, HasNoInsideWhereItIsNotThere) {
    EXPECT_TRUE(mean_of(straight_down + white_sky +
                        slab(0, 1,
                             al_surface(clear_glass + rgb("ss_attenuation_color", "0") +
                                        number("opacity", 0))))
                    .agrees_with(1));
}

TEST(NestedSolids, HoldOrdinaryMedia) {
    const std::string smoke = bsdf("null") + "<medium type='homogeneous' name='interior'>" +
                              rgb("albedo", "0") + "</medium>";
    EXPECT_TRUE(Workspace()
                    .estimate(plugin("integrator", "volpath") + straight_down + white_sky +
                              slab(0, 3, ink(0.1, 1)) + slab(1, 2, smoke))
                    .agrees_with(std::exp(-1.2)));
}

TEST(NestedSolids, TheHighestPriorityFillsAnOverlap) {
    const auto through = [](int upper, int lower) {
        return mean_of(straight_down + white_sky + slab(1, 3, ink(0.1, upper)) +
                       slab(0, 2, ink(0.4, lower)));
    };
    EXPECT_TRUE(through(2, 1).agrees_with(std::exp(-0.2 - 0.4)));
    EXPECT_TRUE(through(1, 2).agrees_with(std::exp(-0.1 - 0.8)));
}

// Faces that absorb nothing combine by adding their ratios of reflectance to transmittance.
TEST(NestedSolids, MeetWithTheRatioOfTheirIndices) {
    const auto ratio = [](double a, double b) { return square(a - b) / (4 * a * b); };
    const double passed = 1 / (1 + ratio(1, 2) + ratio(2, 1.3) + ratio(1.3, 1));
    const std::string lamp = shape("rectangle", emitter("area") + placed(10, 0, 0, -1));
    const auto mitsuba_glass = [](double ior, int priority) {
        return bsdf("dielectric",
                    number("int_ior", ior) + number("ext_ior", 1) + integer("priority", priority));
    };
    EXPECT_TRUE(
        mean_of(straight_down + lamp + slab(1, 3, ink(0, 2, 2)) + slab(0, 2, ink(0, 1, 1.3)))
            .agrees_with(passed));
    EXPECT_TRUE(mean_of(straight_down + lamp + slab(1, 3, mitsuba_glass(2, 1)) +
                        slab(0, 2, mitsuba_glass(1.3, 2)))
                    .agrees_with(passed));
}

TEST(AlEmission, LightsFromBothSidesLikeALamp) {
    const std::string glow = al_surface(no_base + no_coat + number("emission_strength", 4));
    // A disk of radius 1 at a height of 1 fills half of the cosine-weighted sky.
    const std::string scene = camera_at("4,0,1", 0.01) + slab(-1, 0, matte_white);
    EXPECT_TRUE(mean_of(scene + shape("disk", glow + placed(1, 0, 0, 1))).agrees_with(2));
    EXPECT_TRUE(mean_of(scene + "<shape type='shapegroup' id='lamp'>" + shape("disk", glow) +
                        "</shape>" + shape("instance", "<ref id='lamp'/>" + placed(1, 0, 0, 1)))
                    .agrees_with(2));

    // One this small is found only by sampling it.
    const PictureEstimate far = mean_of(scene + shape("sphere", glow + placed(0.001, 0, 0, 1)));
    EXPECT_NEAR(far.mean(), 4e-6, 1e-8);
}

TEST(AlEmission, ShowsTheFarSideOfASeeThroughBall) {
    const std::string glow =
        al_surface(no_base + no_coat + number("emission_strength", 4) + number("opacity", 0.5));
    EXPECT_TRUE(mean_of(camera_at("4,0,1", 0.01) + slab(-1, 0, matte_white) +
                        shape("sphere", glow + placed(1, 0, 0, 2)))
                    .agrees_with(3 * 0.25, 2e-3));
}

TEST(AlEmission, PassesThroughTheCoat) {
    const std::string glow = al_surface(no_base + coat(1, 0, 3) + number("emission_strength", 1));
    EXPECT_TRUE(mean_of(straight_down + shape("rectangle", glow)).agrees_with(0.75, 1e-3));
}

const std::string lit_floor = camera_at("4,0,0.5", 0.01) + slab(-1, 0, matte_white);

TEST(AlOpacity, ThinsShadowsAndCostsNoDepth) {
    const std::string veil = al_surface(no_base + no_coat + rgb("opacity", "0.25, 1, 1"));
    const std::string scene = lit_floor + shape("rectangle", veil + placed(1000, 0, 0, 1));
    EXPECT_TRUE(Workspace()
                    .estimate(path_tracer(2) + scene + sun("0,0,-1"))
                    .channel(0)
                    .agrees_with(0.75 * inv_pi));
    const PictureEstimate under_sky = Workspace().estimate(path_tracer(2) + scene + white_sky);
    EXPECT_TRUE(under_sky.channel(0).agrees_with(0.75));
    EXPECT_TRUE(under_sky.channel(1).agrees_with(0));
}

TEST(AlShortCuts, TransparentShadowsReplaceCaustics) {
    const auto under_glass = [](bool is_on, const std::string& light) {
        return mean_of(lit_floor + light +
                       slab(1, 1.01,
                            al_surface(clear_glass + no_coat + coat(1, 0, 1.0001) +
                                       rgb("transmission_color", "0.5") +
                                       flag("transparent_shadows", is_on))));
    };
    EXPECT_TRUE(under_glass(false, sun("0,0,-1")).agrees_with(0.25 * inv_pi, 1e-4, 0.5));
    EXPECT_TRUE(under_glass(true, sun("0,0,-1")).agrees_with(0.25 * inv_pi));
    constexpr double light_past_the_edge = 1e-3;
    EXPECT_TRUE(under_glass(true, white_sky).agrees_with(0.25, light_past_the_edge));
    EXPECT_TRUE(under_glass(false, white_sky).agrees_with(0.25, light_past_the_edge));
}

TEST(AlShortCuts, TransparentShadowsLeaveRoughGlassClear) {
    const std::string glass = al_surface(clear_glass + flag("transparent_shadows", true));
    EXPECT_TRUE(
        mean_of(camera_at("0,0,5", 18) + white_sky + shape("sphere", glass)).agrees_with(1, 0.002));
}

/// From inside a ball that glows at 1 and reflects a half, radiance is 1 + 1/2 + 1/4 + ...
PictureEstimate in_glowing_ball(const std::string& controls) {
    return mean_of(
        camera_at("0,0,0.5", 40) +
        shape("sphere", al_surface(no_coat + number("emission_strength", 1) + controls)));
}

TEST(AlShortCuts, ScaleAndClampOnlyIndirectLight) {
    EXPECT_TRUE(in_glowing_ball("").agrees_with(2));
    EXPECT_TRUE(in_glowing_ball(number("diffuse_indirect_strength", 0)).agrees_with(1.5));
    EXPECT_TRUE(
        in_glowing_ball(number("diffuse_indirect_strength", 0.5)).agrees_with(1 + 0.5 / 0.75));
    EXPECT_TRUE(in_glowing_ball(number("diffuse_indirect_clamp", 1e-6)).agrees_with(1.5, 1e-4));
    EXPECT_TRUE(in_glowing_ball(number("diffuse_indirect_clamp", 100)).agrees_with(2));
}

TEST(AlShortCuts, DropCausticsAndInnerHighlightsWhenAsked) {
    const auto under_mirror = [](const std::string& controls) {
        return mean_of(lit_floor + sun("0,0,-1") +
                       shape("disk", al_surface(no_base + coat(1, 0, 1000) + controls) +
                                         placed(1, 1.5, 0, 1)))
            .mean();
    };
    EXPECT_GT(under_mirror(""), inv_pi * 1.05);
    EXPECT_NEAR(under_mirror(flag("specular1_caustic_paths", false)), inv_pi, 1e-5);

    const std::string back =
        straight_down + white_sky +
        shape("rectangle", flag("flip_normals", true) +
                               al_surface(no_base + flag("specular1_internal_direct", false)));
    EXPECT_EQ(mean_of(back).mean(), 0);
}

// A mirror shows a point light only once the rough floor before it has made it rough too.
TEST(AlShortCuts, CarryRoughnessAlongAPath) {
    const auto seen = [](double depth_scale) {
        const std::string mirror = al_surface(
            no_base + coat(1, 0, 1000) + number("specular1_roughness_depth_scale", depth_scale));
        return mean_of(straight_down + sun("0.1,0,1") +
                       shape("disk", bsdf("roughconductor", number("alpha", 0.3))) +
                       shape("rectangle", mirror + placed(100, 0, 0, 6)))
            .mean();
    };
    EXPECT_EQ(seen(0), 0);
    EXPECT_GT(seen(1), 0.1);
}

TEST(AlLayer, BlendsNestedMaterialsByItsMasks) {
    const auto layer = [](const std::string& name, const std::string& body) {
        return "<bsdf type='al_layer' name='" + name + "'>" + body + "</bsdf>";
    };
    const auto part = [](const std::string& name, const std::string& body) {
        return "<bsdf type='al_surface' name='" + name + "'>" + no_coat + body + "</bsdf>";
    };
    const std::string inner =
        layer("layer2", number("mix", 0.5) + part("layer1", white_base + beneath("cubic", 0.1)) +
                            part("layer2", no_base + number("emission_strength", 2)));
    const auto seen = [&](const std::string& debug) {
        return mean_of(
            straight_down + white_sky +
            shape("rectangle", bsdf("al_layer", textured("mix", 0.2) + part("layer1", "") + inner +
                                                    text("debug", debug))));
    };
    EXPECT_TRUE(seen("off").agrees_with(0.8 * 0.5 + 0.2 * 1.5));
    EXPECT_TRUE(seen("layer2").agrees_with(1.5));
    EXPECT_TRUE(seen("mixer").agrees_with(0.2));
}

}  // namespace
}  // namespace scrim
