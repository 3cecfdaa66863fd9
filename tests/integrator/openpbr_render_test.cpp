#include "core/color/spectrum.h"
#include "tests/support/openpbr_xml.h"

namespace scrim {
namespace {

PictureEstimate path_traced(const std::string& body, const std::string& integrator = "") {
    return {Workspace().load(path_tracer(-1, integrator) + body), render_image};
}

/// A wide box whose top is at z = 0.
std::string plate_of(double thickness, const std::string& body) {
    return shape("cube", openpbr(body) + to_world("<translate z='-1'/><scale x='100' y='100' z='" +
                                                  std::to_string(thickness / 2) + "'/>"));
}

void expect_color(const PictureEstimate& seen, const Rgbf& truth, double bias, double precision) {
    for (const auto& [channel, value] : {std::pair(0, truth.r), {1, truth.g}, {2, truth.b}})
        EXPECT_TRUE(seen.channel(channel).agrees_with(value, bias, precision)) << channel;
}

TEST(OpenPbrRender, WhiteBallsVanishInAFurnace) {
    WhiteOpenPbr settings(3);
    for (int drawn = 0; drawn < 8; ++drawn) {
        const std::string xml = settings.next();
        EXPECT_TRUE(
            path_traced(camera_at("2,3,4", 20, 256) + emitter("constant") + shape("sphere", xml))
                .averaged()
                .agrees_with(1, 0.002))
            << xml;
    }
}

/// Mitsuba's glass loses under 0.3% of its light at this roughness.
TEST(OpenPbrRender, NestedGlassLooksAsMitsubasDoes) {
    const auto ball_in_a_cube = [](const auto& glass) {
        return path_traced(
            camera_at("1,2,5", 16, 256) +
            shape("rectangle",
                  to_world("<scale value='2'/><translate x='2' z='-2'/>") + emitter("area")) +
            shape("cube", to_world("<scale x='3' y='3' z='0.5'/>") + glass(1.33, 1)) +
            shape("sphere", number("radius", 0.7) + glass(1.8, 2)));
    };
    for (const double roughness : {0.0, 0.15}) {
        const auto ours = [&](double ior, int priority) {
            return openpbr(all_glass + number("specular_roughness", roughness) +
                           number("specular_ior", ior) + integer("priority", priority));
        };
        const auto theirs = [&](double ior, int priority) {
            const std::string solid =
                number("int_ior", ior) + number("ext_ior", 1) + integer("priority", priority);
            if (roughness == 0) return bsdf("dielectric", solid);
            return bsdf("roughdielectric",
                        solid + text("distribution", "ggx") + number("alpha", square(roughness)));
        };
        EXPECT_TRUE(ball_in_a_cube(ours).agrees_with(ball_in_a_cube(theirs), 0.003, 0.03))
            << roughness;
    }
}

TEST(OpenPbrRender, GlassHasItsColourAtItsDepth) {
    const std::string tea = all_glass + smooth_base + number("specular_ior", 1) +
                            rgb("transmission_color", "0.8, 0.5, 0.2") +
                            number("transmission_depth", 0.5);
    expect_color(path_traced(camera_at("0,0,5", 0.1) + emitter("constant") + plate_of(1, tea)),
                 square(Rgbf(0.8F, 0.5F, 0.2F)), 1e-4, 0.02);
}

TEST(OpenPbrRender, GlassThatScattersAllThatItStopsLosesNothing) {
    const std::string milk = all_glass + rgb("transmission_color", "0.6") +
                             rgb("transmission_scatter", "2") + number("transmission_depth", 2) +
                             number("transmission_scatter_anisotropy", 0.4);
    const std::string view = camera_at("0,0,5", 0.1) + shape("sphere", openpbr(milk));
    EXPECT_TRUE(path_traced(view + emitter("constant")).agrees_with(1, 1e-3));
    const std::string black_backdrop =
        shape("disk", to_world("<translate z='-1.5'/>") + bsdf("diffuse", rgb("reflectance", "0")));
    EXPECT_GT(path_traced(view + emitter("constant") + black_backdrop).mean(), 0.7);
}

TEST(OpenPbrRender, ASlabReturnsItsSubsurfaceColourUnderItsHighlight) {
    const Rgbf color(0.9F, 0.5F, 0.1F);
    constexpr double error_of_van_de_hulsts_fit = 0.004;
    expect_color(path_traced(camera_at("0,0,5", 0.1, 128) + emitter("constant") +
                             plate_of(100, smooth_base + number("subsurface_weight", 1) +
                                               rgb("subsurface_color", "0.9, 0.5, 0.1") +
                                               number("subsurface_radius", 0.1) +
                                               number("subsurface_scatter_anisotropy", 0.5))),
                 Rgbf(0.04F) + color * 0.96F, error_of_van_de_hulsts_fit, 0.04);
}

TEST(OpenPbrRender, AChannelWithNoRadiusKeepsItsColour) {
    const std::string flesh = number("specular_weight", 0) + number("subsurface_weight", 1) +
                              number("subsurface_radius", 0.01) +
                              rgb("subsurface_radius_scale", "1, 0.0001, 0");
    expect_color(path_traced(camera_at("0,0,5", 0.1, 256) + emitter("constant") +
                             shape("cube", openpbr(flesh))),
                 Rgbf(0.8F), 0.006, 0.04);
}

/// Between two faces that each reflect R and pass (1 - R) c, a slab lets through that squared, over
/// 1 - R^2. The coat and the glass have one index, so only the coat reflects.
TEST(OpenPbrRender, ACoatDoesNotDarkenTintedGlass) {
    const std::string glass = all_glass + smooth_base + rgb("transmission_color", "0.5") +
                              number("coat_weight", 1) + number("coat_ior", 1.5);
    const std::string lamp = shape("rectangle", to_world("<translate z='-2'/>") + emitter("area"));
    EXPECT_TRUE(path_traced(camera_at("0,0,5", 0.1) + plate_of(1, glass) + lamp)
                    .agrees_with(square(0.96 * 0.5) / (1 - square(0.04)), 1e-3));
}

/// A pane that could disperse, and does not, must leave the colours behind it as they are.
TEST(OpenPbrRender, APathTakesItsWavelengthOnlyWhereItIsDispersed) {
    const std::string air = all_glass + smooth_base + number("specular_ior", 1);
    const auto fringe_behind = [&](const std::string& pane) {
        return path_traced(
            camera_at("0,0,5", 0.1) + shape("rectangle", to_world("<translate z='2'/>") + pane) +
            shape("rectangle", to_world("<rotate y='1' angle='60'/>") +
                                   openpbr(all_glass + smooth_base + dispersion(3))) +
            shape("rectangle", to_world("<translate x='-1.46' z='-1'/>") + emitter("area")));
    };
    const PictureEstimate fringe = fringe_behind(openpbr(air));
    EXPECT_GT(fringe.channel(2).mean(), 3 * fringe.channel(0).mean());
    for (const std::string& pane :
         {openpbr(air + textured("transmission_dispersion_scale", 0)),
          bsdf("blendbsdf", number("weight", 1) + openpbr(air + dispersion(3)) + openpbr(air))})
        EXPECT_TRUE(fringe_behind(pane).channel(2).agrees_with(fringe.channel(2))) << pane;
}

/// Black matter lets through only what never scatters. Light enters by the cosine, so that is twice
/// the exponential integral E3 of the thickness in mean free paths.
TEST(OpenPbrRender, TheSubsurfaceRadiusIsTheMeanFreePath) {
    const std::string soot = number("specular_weight", 0) + number("subsurface_weight", 1) +
                             rgb("subsurface_color", "0.0001") + number("subsurface_radius", 2);
    expect_color(
        path_traced(camera_at("0,0,5", 0.1, 256) + emitter("constant") + plate_of(0.5, soot)),
        Rgbf(0.3247F, 0.2216F, 0.1097F) * 2.F, 1e-3, 0.04);
}

TEST(OpenPbrRender, SunlightComesThroughCutOutsAndClearSheets) {
    const auto light_under = [](const std::string& sheet) {
        return path_traced(camera_at("1,0,0.5", 0.1, 4) + shape("rectangle") +
                           shape("rectangle", to_world("<scale value='0.01'/><translate z='1'/>") +
                                                  openpbr(sheet)) +
                           emitter("directional", "<vector name='direction' value='0,0,-1'/>"));
    };
    const std::string holes = number("geometry_opacity", 0.7),
                      pane = all_glass + thin_wall + smooth_base;
    const double open = 0.5 * inv_pi, through_pane = 0.96 / 1.04;
    EXPECT_TRUE(light_under(holes).agrees_with(0.3 * open, 1e-4));
    EXPECT_TRUE(light_under(pane).agrees_with(through_pane * open, 1e-4));
    EXPECT_TRUE(light_under(pane + holes).agrees_with((0.3 + 0.7 * through_pane) * open, 1e-4));
}

/// A sphere of radius r at height h gives a point under it an irradiance of pi L (r / h)^2.
TEST(OpenPbrRender, EmissionIsSampledAsALightThroughTheCoat) {
    const std::string lamp = number("emission_luminance", 1e6) +
                             rgb("emission_color", "1, 0.5, 1") + number("coat_weight", 0.5) +
                             rgb("coat_color", "1, 1, 0.2");
    expect_color(path_traced(camera_at("3,0,3", 0.1, 4) + shape("rectangle") +
                             shape("sphere", "<point name='center' value='0,0,1'/>" +
                                                 number("radius", 0.001) + openpbr(lamp))),
                 Rgbf(1, 0.5F, 0.6F) * 0.5F, 1e-3, 0.01);
}

/// Sunlight comes through a slit in a lid on flint, and lands on a floor within it. Each channel's
/// centre there is the mean of the places that Snell's law gives its wavelengths.
TEST(OpenPbrRender, ACausticSpreadsIntoTheSpectrum) {
    constexpr double ior = 1.6, abbe_number = 5, sine = 0.8, half_view = 0.25;
    const auto landing = [&](double nanometres) {
        return std::tan(std::asin(sine / dispersed_ior(ior, abbe_number, nanometres)));
    };
    Rgbf centres(0), totals(0);
    for (const auto& [nanometres, response] : spectral_responses(rec709)) {
        const Rgbf seen = per_channel([](float c) { return std::max(c, 0.F); }, response);
        centres += seen * float(landing(nanometres) - landing(587.6));
        totals += seen;
    }
    centres = centres / totals;

    const std::string slit =
        "<scale x='0.02' y='0.3'/><translate x='" + std::to_string(-landing(587.6)) + "' z='1'/>";
    const auto lid = [&](double side) {
        return shape("rectangle",
                     bsdf("twosided", bsdf("diffuse", rgb("reflectance", "0"))) +
                         to_world("<scale value='5'/><translate z='1' x='" +
                                  std::to_string(side * 5.02 - landing(587.6)) + "'/>"));
    };
    for (const double roughness : {0.0, 0.05}) {
        const std::string flint = openpbr(all_glass + number("specular_roughness", roughness) +
                                          number("specular_ior", ior) + dispersion(abbe_number));
        const Image image = render_image(Workspace().load(
            path_tracer(3) +
            plugin("sensor", "perspective",
                   number("fov", 2 * std::atan(half_view / 0.9) * 180 / pi) +
                       to_world("<lookat origin='0,0,0.9' target='0,0,0' up='0,1,0'/>") +
                       film(64, 8) + plugin("sampler", "sobol", integer("sample_count", 256))) +
            shape("rectangle") + shape("rectangle", to_world(slit) + flint) + lid(-1) + lid(1) +
            emitter("directional", "<vector name='direction' value='0.8, 0, -0.6'/>")));
        for (const auto& [channel, centre] :
             {std::pair(0, centres.r), {1, centres.g}, {2, centres.b}}) {
            double moment = 0, total = 0;
            for (int pixel = 0; pixel < 64 * 8; ++pixel) {
                const float light = image.pixel(pixel)[channel];
                moment += light * ((pixel % 64 + 0.5) / 32 - 1) * half_view;
                total += light;
            }
            // The three centres are 0.02 to 0.04 apart.
            EXPECT_NEAR(moment / total, centre, 0.002) << channel << " at " << roughness;
        }
    }
}

}  // namespace
}  // namespace scrim
