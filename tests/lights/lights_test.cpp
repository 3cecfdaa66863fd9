// A white floor shows irradiance over pi, which has a closed form under each kind of light.
#include "tests/support/workspace.h"

namespace scrim {
namespace {

const std::string glow = emitter("area");

/// What the origin of a white floor in the xy plane shows, seen from just above it.
PictureEstimate floor_under(const std::string& lights, const Workspace& workspace = {}) {
    const std::string floor = shape(
        "rectangle", to_world("<scale value='50'/>") + bsdf("diffuse", rgb("reflectance", "1")));
    return workspace.estimate(path_tracer(2) + camera_at("0.02,0,0.04", 0.01) + floor + lights);
}

/// The form factor of a square of side 2 that faces a point from this height.
double square_form_factor(double height) {
    const double x = 1 / std::hypot(1, height);
    return 4 / double(pi) * x * std::atan(x);
}

std::string facing_down_from(double height) {
    return to_world("<rotate x='1' angle='180'/><translate z='" + std::to_string(height) + "'/>");
}

TEST(AreaLight, Rectangle) {
    for (const double height : {0.1, 1.0, 20.0}) {
        EXPECT_TRUE(floor_under(shape("rectangle", facing_down_from(height) + glow))
                        .agrees_with(square_form_factor(height), 1e-7))
            << height;
    }
}

TEST(AreaLight, Mesh) {
    const Workspace workspace;
    workspace.write("square.obj",
                    "v -1 -1 0\nv 1 -1 0\nv 1 0.5 0\nv 1 1 0\nv -1 1 0\nf 1 2 3 4 5\n");
    for (const double height : {0.1, 1.0, 20.0}) {
        const std::string light =
            shape("obj", text("filename", "square.obj") + facing_down_from(height) + glow);
        EXPECT_TRUE(floor_under(light, workspace).agrees_with(square_form_factor(height), 1e-7))
            << height;
    }
}

TEST(AreaLight, Disk) {
    for (const double height : {0.1, 1.0, 20.0}) {
        EXPECT_TRUE(floor_under(shape("disk", facing_down_from(height) + glow))
                        .agrees_with(1 / (1 + square(height)), 1e-7))
            << height;
    }
}

TEST(AreaLight, SphereFromOutsideAndInside) {
    for (const double height : {1.1, 5.0, 3000.0}) {
        const double truth = 1 / square(height);
        EXPECT_TRUE(floor_under(shape("sphere", facing_down_from(height) + glow))
                        .agrees_with(truth, 1e-4 * truth))
            << height;
    }
    EXPECT_TRUE(floor_under(shape("sphere", flag("flip_normals", true) + glow)).agrees_with(1));
}

TEST(AreaLight, EllipsoidFromInside) {
    EXPECT_TRUE(floor_under(shape("sphere", to_world("<scale value='1,3,0.5'/>") +
                                                flag("flip_normals", true) + glow))
                    .agrees_with(1));
}

TEST(AreaLight, CylinderFromInside) {
    // All but the open top, which is a disk at a height of 1.
    EXPECT_TRUE(floor_under(shape("cylinder", flag("flip_normals", true) + glow)).agrees_with(0.5));
}

TEST(AreaLight, IsDarkFromBehind) {
    EXPECT_TRUE(
        floor_under(shape("rectangle", to_world("<translate z='1'/>") + glow)).agrees_with(0));
}

TEST(PointLight, FallsOffWithDistanceAndCosine) {
    EXPECT_TRUE(floor_under(emitter("point", "<point name='position' value='3,0,4'/>"))
                    .agrees_with(0.8 / 25 / pi));
}

TEST(SpotLight, FadesLinearlyInAngle) {
    const auto turned_by = [](const std::string& degrees) {
        return floor_under(
            emitter("spot", to_world("<rotate x='1' angle='180'/><rotate y='1' angle='" + degrees +
                                     "'/><translate z='1'/>")));
    };
    EXPECT_TRUE(turned_by("10").agrees_with(1 / pi));
    // On this slope, the rounding of a point on the wide floor shows.
    EXPECT_TRUE(turned_by("19").agrees_with(0.2 / pi, 5e-5));
    EXPECT_TRUE(turned_by("21").agrees_with(0));
}

TEST(DirectionalLight, FollowsTheCosine) {
    EXPECT_TRUE(floor_under(emitter("directional", "<vector name='direction' value='3,0,-4'/>"))
                    .agrees_with(0.8 / pi));
}

TEST(EnvironmentMap, LightsAsQuadratureSays) {
    // Rows lie on the poles, so this is a ramp in the polar angle around the map's y, here our z.
    const Workspace workspace;
    workspace.write_exr("sky.exr", 2, 3, {8, 8, 0, 0, 0, 0});
    double truth = 0;
    for (int step = 0; step < 1000; ++step) {
        const double share = (step + 0.5) / 1000;
        truth += 8 * (1 - share) * std::sin(share * pi) * (pi / 2000);
    }
    const std::string sky =
        emitter("envmap", text("filename", "sky.exr") + to_world("<rotate x='1' angle='90'/>"));
    EXPECT_TRUE(floor_under(sky, workspace).agrees_with(truth));
}

TEST(EnvironmentMap, HasPlusZAtItsCentreAndPlusXAtAQuarter) {
    const Workspace workspace;
    workspace.write_exr("sky.exr", 4, 2, {1, 2, 4, 8, 1, 2, 4, 8});
    const auto seen_from = [&](const std::string& eye) {
        return workspace
            .estimate(path_tracer() + camera_at(eye, 0.01) +
                      emitter("envmap", text("filename", "sky.exr")))
            .averaged();
    };
    EXPECT_TRUE(seen_from("0,0,-1").agrees_with(3));
    EXPECT_TRUE(seen_from("-1,0,0").agrees_with(1.5));
    EXPECT_TRUE(seen_from("0,0,1").agrees_with(4.5));
}

TEST(LightControls, ExposureScalesEveryKindOfLight) {
    const Workspace workspace;
    workspace.write_exr("sky.exr", 2, 2, {1, 1, 1, 1});
    const std::string brighter = number("exposure", 2), above = facing_down_from(1);
    for (const auto& [light, plain] : std::vector<std::pair<std::string, double>>{
             {shape("disk", above + emitter("area", brighter)), 0.5},
             {emitter("point", above + brighter), 1 / pi},
             {emitter("spot", above + brighter), 1 / pi},
             {emitter("projector", above + brighter), 1},
             {emitter("directional", above + brighter), 1 / pi},
             {emitter("constant", brighter), 1},
             {emitter("envmap", text("filename", "sky.exr") + brighter), 1}})
        EXPECT_TRUE(floor_under(light, workspace).agrees_with(4 * plain, 1e-4)) << light;
}

TEST(LightControls, TemperatureTintsAndKeepsTheLuminance) {
    const auto color_at = [](double kelvin) {
        const Shot shot = Workspace().load(path_tracer() + camera_at("0,0,1", 1) +
                                           emitter("constant", number("temperature", kelvin)));
        return lane_of(shot.scene.lights().environment()->seen_along({0, 0, 1}).radiance, 0);
    };
    EXPECT_NEAR(max_channel(square(color_at(6500) - Rgbf(1))), 0, 1e-10);
    // CIE's illuminant A is a black body of 2856 K, at x = 0.4476 and y = 0.4074. Making 6500 K
    // white moves it by the 0.006 that lie between that and D65.
    const Vec3f xyz = WorkingSpace().to_xyz(color_at(2856));
    EXPECT_NEAR(xyz.y, 1, 1e-3);
    EXPECT_NEAR(xyz.x / (xyz.x + xyz.y + xyz.z), 0.4476, 0.007);
    EXPECT_NEAR(xyz.y / (xyz.x + xyz.y + xyz.z), 0.4074, 0.009);
}

TEST(LightControls, NormalizingDividesByTheWholeArea) {
    const Workspace workspace;
    workspace.write(
        "halves.obj",
        "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nusemtl a\nf 1 2 3\nusemtl b\nf 1 3 4\n");
    const std::string lamp = facing_down_from(1) + emitter("area", flag("normalize", true));
    const std::string halves = text("filename", "halves.obj") + flag("collapse", false) +
                               "<bsdf type='diffuse' name='a'/><bsdf type='diffuse' name='b'/>";
    EXPECT_TRUE(floor_under(shape("disk", lamp)).agrees_with(0.5 / pi));
    // Seen from inside, an oblate spheroid of radii 2 and 1 is an even sky.
    const double eccentricity = std::sqrt(0.75),
                 area = 8 * pi + 2 * pi * std::atanh(eccentricity) / eccentricity;
    EXPECT_TRUE(floor_under(shape("sphere", to_world("<scale value='2,2,1'/>") +
                                                flag("flip_normals", true) +
                                                emitter("area", flag("normalize", true))))
                    .agrees_with(1 / area));
    for (const std::string& light : {shape("rectangle", lamp), shape("obj", halves + lamp)})
        EXPECT_TRUE(floor_under(light, workspace).agrees_with(square_form_factor(1) / 4));
}

/// A lamp as wide as the floor gives it all its power, whatever the spread.
TEST(LightControls, SpreadKeepsThePowerAndNarrowsTheBeam) {
    const auto lamp = [](const std::string& place, double spread) {
        return shape("disk", to_world(place) + emitter("area", number("spread", spread)));
    };
    const std::string down = "<rotate x='1' angle='180'/>";
    for (const double spread : {2.0, 60.0, 140.0})
        EXPECT_TRUE(floor_under(lamp("<scale value='4'/>" + down + "<translate z='1'/>", spread))
                        .agrees_with(1, 1e-5, 0.05));
    EXPECT_TRUE(floor_under(lamp(down + "<translate x='2' z='1'/>", 89)).agrees_with(0));
    const std::string corner = to_world(down + "<translate x='1' y='1' z='3'/>");
    EXPECT_TRUE(floor_under(shape("rectangle", corner + emitter("area", number("spread", 10))))
                    .agrees_with(0.25));
}

TEST(LightControls, ABulbLightsAsItsPointDoes) {
    const std::string ball = number("radius", 0.5);
    EXPECT_TRUE(floor_under(emitter("point", ball + "<point name='position' value='3,0,4'/>"))
                    .agrees_with(0.8 / 25 / pi, 1e-7));
    EXPECT_TRUE(
        floor_under(emitter("spot", ball + facing_down_from(4))).agrees_with(1. / 16 / pi, 1e-7));
    // The far side of the ball shines past the cone's edge, where the point is dark.
    const std::string askew = to_world("<rotate x='1' angle='159'/><translate z='4'/>");
    EXPECT_GT(floor_under(emitter("spot", ball + askew)).mean(), 0.1 / 16 / pi);
    EXPECT_EQ(floor_under(emitter("spot", askew)).mean(), 0);
}

TEST(LightControls, ABulbShowsInAMirrorAndBlocksNothing) {
    const std::string bulb = number("radius", 0.5) + "<point name='position' z='3'/>";
    const auto seen = [](const std::string& eye, const std::string& things) {
        return Workspace().estimate(path_tracer() + camera_at(eye, 1) + emitter("constant") +
                                    things);
    };
    const std::string mirror = shape("rectangle", bsdf("conductor"));
    EXPECT_TRUE(seen("0,0,1", mirror + emitter("point", bulb)).agrees_with(1 + 4 / pi));
    EXPECT_TRUE(seen("0,0,9", emitter("point", bulb)).agrees_with(1 + 4 / pi));
    EXPECT_TRUE(
        seen("0,0,9", emitter("point", bulb + flag("visible_camera", false))).agrees_with(1));
}

TEST(LightControls, ASunKeepsItsIrradianceAndHasAPenumbra) {
    const auto sun = [](double angle) {
        return emitter("directional",
                       "<vector name='direction' value='0,0,-1'/>" + number("angle", angle));
    };
    for (const double angle : {1e-6, 0.53, 60.0, 180.0})
        EXPECT_TRUE(floor_under(sun(angle)).agrees_with(1 / pi)) << angle;
    // A disk of 45 degrees' radius hides the middle of a sun of 60.
    EXPECT_TRUE(floor_under(sun(120) + shape("disk", facing_down_from(1)))
                    .agrees_with((1 - 0.5 / 0.75) / pi, 1e-5, 0.05));
}

TEST(LightControls, EnvironmentsAddUpAndOneMayBeOnlyABackdrop) {
    const std::string light =
        emitter("constant", rgb("radiance", "0.5") + flag("visible_camera", false));
    const std::string backdrop =
        emitter("constant", rgb("radiance", "3") + text("illuminates", "!*"));
    EXPECT_TRUE(floor_under(light + emitter("constant")).agrees_with(1.5));
    EXPECT_TRUE(floor_under(light + backdrop).agrees_with(0.5));
    const auto sky = [](const std::string& lights) {
        return Workspace().estimate(path_tracer() + camera_at("0,0,1", 1) + lights);
    };
    EXPECT_TRUE(sky(light + backdrop).agrees_with(3));
    EXPECT_TRUE(sky(light + backdrop).channel("A").agrees_with(1));
    EXPECT_TRUE(sky(light).channel("A").agrees_with(0));
}

TEST(LightSet, AddsLightsOfVeryDifferentPower) {
    const std::string lights =
        emitter("constant", rgb("radiance", "0.25")) +
        emitter("point", "<point name='position' value='3,0,4'/>" + rgb("intensity", "100")) +
        shape("disk", facing_down_from(2) + glow) + emitter("point", rgb("intensity", "0"));
    EXPECT_TRUE(floor_under(lights).agrees_with(0.25 * 0.8 + 80.0 / 25 / pi + 0.2));
}

TEST(LightSet, CopesWithHundredsOfLights) {
    std::string lights;
    for (int index = 0; index < 300; ++index)
        lights += emitter("point", "<point name='position' z='2'/>" + number("intensity", index));
    EXPECT_TRUE(floor_under(lights).agrees_with(299 * 150 / 4.0 / pi, 0.1));
}

}  // namespace
}  // namespace scrim
