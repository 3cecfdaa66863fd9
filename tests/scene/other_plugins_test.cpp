// What Mitsuba 0.x has, and the less usual parts of Mitsuba 3.
#include "lights/emitters/daylight.h"
#include "tests/support/battery.h"
#include "tests/support/readers.h"
#include "tests/support/texture_probe.h"

namespace scrim {
namespace {

const std::string anisotropic = number("alpha_u", 0.15) + number("alpha_v", 0.4);

INSTANTIATE_TEST_SUITE_P(
    Classic, Battery,
    testing::Values(
        BatteryCase{"Phong", bsdf("phong")}, BatteryCase{"Ward", bsdf("ward", anisotropic)},
        BatteryCase{"FirstWard", bsdf("ward", anisotropic + text("variant", "ward"))},
        BatteryCase{"RoughDiffuse", bsdf("roughdiffuse", number("alpha", 0.7))},
        BatteryCase{"Transmitter", bsdf("difftrans")},
        BatteryCase{"Coating", bsdf("coating", rgb("sigma_a", "0.1, 0.2, 0.5") +
                                                   bsdf("roughconductor", number("alpha", 0.3)))},
        BatteryCase{"RoughCoating", bsdf("roughcoating", number("alpha", 0.3) + bsdf("diffuse"))},
        BatteryCase{"Mixture", bsdf("mixturebsdf", text("weights", "0.3, 0.6") + bsdf("diffuse") +
                                                       bsdf("phong"))}),
    battery_case_name);

TEST(Classic, HeadOnAlbedosHaveTheirClosedForms) {
    const auto albedo = [](const std::string& xml) {
        return furnace_albedo(*Workspace().material(xml), {0, 0, 1});
    };
    const std::string glass = number("int_ior", 1.5) + number("ext_ior", 1);
    EXPECT_NEAR(albedo(bsdf("phong")), 0.7, 1e-3);
    EXPECT_NEAR(albedo(bsdf("ward", number("alpha", 0.05))), 0.7, 1e-3);
    EXPECT_NEAR(albedo(bsdf("roughdiffuse", number("alpha", 1) + flag("use_fast_approx", true))),
                0.5 * (1 - 0.25 / 0.83), 1e-3);
    EXPECT_NEAR(albedo(bsdf("mixturebsdf",
                            text("weights", "0.2 0.4") + bsdf("difftrans") + bsdf("conductor"))),
                0.5, 1e-3);
    // 0.0918 is glass's mean reflectance.
    EXPECT_NEAR(albedo(bsdf("coating", glass + bsdf("diffuse"))),
                0.04 + 0.96 * 0.5 * (1 - 0.0918) / 2.25, 1e-3);
    EXPECT_NEAR(albedo(bsdf("coating", glass + number("sigma_a", 0.25) + bsdf("conductor"))),
                0.04 + 0.96 * 0.96 * std::exp(-0.5), 1e-3);
}

TEST(Classic, Textures) {
    EXPECT_FLOAT_EQ(TextureProbe("gridtexture", "").at(0.995F, 0.5F).r, 0.4F);
    EXPECT_FLOAT_EQ(TextureProbe("scale", number("scale", 3) + plugin("texture", "gridtexture"))
                        .at(0.02F, 0.5F)
                        .r,
                    0.6F);
    const Workspace workspace;
    workspace.write("a.vol", sample_for("volume"));
    const TextureProbe volume("volume", plugin("volume", "gridvolume", text("filename", "a.vol")),
                              workspace);
    EXPECT_FLOAT_EQ(volume.at(0.1F).r, 0.25F);
    EXPECT_FLOAT_EQ(volume.at(0.625F).r, 0.625F);
}

TEST(LegacyObj, TakesItsMaterialsFromItsLibraryOrByName) {
    const Workspace workspace;
    workspace.write("two.obj",
                    "mtllib my paints.mtl\nv -9 -9 0\nv 0 -9 0\nv 0 9 0\nv 9 0 0\nusemtl left\nf 1 "
                    "2 3\nusemtl right\nf 2 4 3\n");
    workspace.write("my paints.mtl",
                    "newmtl left\r\nKd 0.5 0.5 0.5\r\nnewmtl right\r\nmap_Kd WHITE.exr\r\n");
    workspace.write_exr("white.exr", 1, 1, {0.9F});
    const auto brightness = [&](const std::string& body) {
        return workspace.estimate(path_tracer() + camera_at("0,0,5", 10) + emitter("constant") +
                                      shape("obj", text("filename", "two.obj") + body),
                                  "0.6.0");
    };
    EXPECT_TRUE(brightness("").averaged().agrees_with((0.21404 + 0.9) / 2));
    EXPECT_TRUE(brightness("<bsdf type='diffuse' name='left'/>").averaged().agrees_with(0.7));
    EXPECT_TRUE(brightness(bsdf("diffuse")).agrees_with(0.5));
    EXPECT_TRUE(brightness(flag("loadMaterials", false)).agrees_with(0.5));
    EXPECT_TRUE(brightness(integer("shapeIndex", 1)).averaged().agrees_with(0.95));
}

TEST(Mesh, CreasesWhereFacesMeetSharply) {
    const Mesh roof{.vertices = {{{0, 0, 0}}, {{0, 1, 0}}, {{-1, 0, -1}}, {{1, 0, -1}}},
                    .faces = {{0, 1, 2}, {1, 0, 3}}};
    for (const auto& [degrees, height] : {std::pair(80.F, std::sqrt(0.5)), {100.F, 1.0}}) {
        Mesh mesh = roof;
        mesh.crease(degrees);
        EXPECT_NEAR(mesh.vertices[mesh.faces[0][0]].normal.z, height, 1e-6);
    }
}

TEST(Daylight, TheSunStandsWhereTheAlmanacHasIt) {
    // At Greenwich, as it crosses the meridian on the solstice.
    const Vec3f noon = sun_direction_at({51.48, 0, 2020, 6, 21, 12.03});
    EXPECT_NEAR(noon.x, 0, 1e-3);
    EXPECT_NEAR(noon.z, std::sin(radians(51.48F - 23.44F)), 1e-3);
    EXPECT_LT(sun_direction_at({51.48, 0, 2020, 6, 21, 16}).x, -0.5);
}

TEST(Daylight, LightsTheGroundAboutAsMitsubasDoes) {
    const Workspace workspace;
    Diagnostics diagnostics;
    const auto green = [&](const std::string& version, const std::string& up,
                           const std::string& sky) {
        const std::string ground =
            shape("rectangle", to_world(up) + bsdf("diffuse", number("reflectance", 1)));
        const auto load = [&](const std::string& more) {
            const std::string body = path_tracer(2) + camera_at("0.1,5,5", 1) + ground + sky + more;
            return load_shot(workspace.write_scene(body, version), {}, diagnostics).value();
        };
        return PictureEstimate(load).channel(1);
    };
    // From Mitsuba 3.9.1, with the sun 30 degrees up.
    const double sky = 0.0693, sun = 1.096 * 0.5 / pi;
    const std::string z_up = "<vector name='sun_direction' value='0.866, 0, 0.5'/>",
                      y_up = "<vector name='sunDirection' value='0.866, 0.5, 0'/>";
    const std::string level = "<rotate x='1' angle='-90'/>";
    EXPECT_TRUE(green("3.0.0", "", emitter("sunsky", z_up)).agrees_with(sun + sky, 0.01));
    EXPECT_TRUE(green("0.6.0", level, emitter("sun", y_up + number("sunRadiusScale", 20)))
                    .agrees_with(sun, 0.005));
    EXPECT_TRUE(green("0.6.0", level, emitter("sky", y_up + number("albedo", 0.3)))
                    .agrees_with(sky, 0.005));
    EXPECT_THAT(diagnostics.entries().at(0).message(), testing::HasSubstr("approximation"));
}

TEST(SlideProjector, AWhiteScreenOneUnitAwayShowsTheSlide) {
    const std::string lamp =
        emitter("projector", rgb("irradiance", "3") + number("fov", 90) +
                                 to_world("<lookat origin='0,0,1' target='0,0,0' up='0,1,0'/>"));
    EXPECT_TRUE(Workspace()
                    .estimate(path_tracer() + camera_at("0,0,5", 20) + lamp + shape("rectangle"))
                    .agrees_with(1.5));
}

TEST(Clouds, AbsorbByTheirIntegralAndScatterWithoutLoss) {
    const Workspace workspace;
    workspace.write("a.vol", sample_for("volume"));
    const auto smoke = [&](const std::string& albedo) {
        const std::string grid = "<volume name='sigma_t' type='gridvolume'>" +
                                 text("filename", "a.vol") + to_world("<translate value='-0.5'/>") +
                                 "</volume>";
        return plugin("integrator", "volpath") + camera_at("5,0,0", 1) + emitter("constant") +
               shape("cube", bsdf("null") + "<medium name='interior' type='heterogeneous'>" + grid +
                                 number("scale", 3) + rgb("albedo", albedo) + "</medium>");
    };
    EXPECT_TRUE(workspace.estimate(smoke("0, 1, 1")).channel(0).agrees_with(std::exp(-1.5), 1e-4));
    EXPECT_TRUE(workspace.estimate(smoke("0.5, 1, 0")).channel(1).agrees_with(1));
}

}  // namespace
}  // namespace scrim
