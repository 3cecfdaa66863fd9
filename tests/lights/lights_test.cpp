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
