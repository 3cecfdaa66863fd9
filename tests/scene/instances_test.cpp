#include "tests/support/film_geometry.h"

namespace scrim::film_geometry {
namespace {

const std::string slant =
    "<scale x='0.3' y='0.5' z='0.4'/><rotate z='1' angle='90'/><translate x='1' y='0.5'/>";
const std::string shift = "<rotate y='1' angle='30'/><translate y='-0.7'/>";

PictureEstimate lit_picture(const std::string& things, const Workspace& workspace = {},
                            const std::string& sensor = "") {
    return workspace.estimate(path_tracer(3) + flat_view(8, 64, sensor) + unit_sky + things);
}

TEST(Instances, NestAsTheirTransformsCompose) {
    const std::string nested =
        group("inner", shape("cube")) +
        group("outer", instance("inner", slant) + shape("sphere", number("radius", 0.5))) +
        instance("outer", shift);
    EXPECT_TRUE(lit_picture(nested).agrees_with(
        lit_picture(shape("cube", to_world(slant + shift)) +
                    shape("sphere", number("radius", 0.5) + to_world(shift)))));

    const std::string open = number("shutter_close", 1), still = "<translate x='0'/>";
    const std::string moving =
        group("inner", shape("cube", to_world("<scale value='0.5'/>"))) +
        group("outer", shape("instance", ref("inner") + animated(still, "<translate x='1'/>"))) +
        shape("instance", ref("outer") + animated(still, "<translate y='-1'/>"));
    EXPECT_TRUE(lit_picture(moving, {}, open)
                    .agrees_with(lit_picture(
                        shape("cube", animated("<scale value='0.5'/>",
                                               "<scale value='0.5'/><translate x='1' y='-1'/>")),
                        {}, open)));
}

TEST(Instances, AnArrayPlacesTurnsMovesAndColoursItsCopies) {
    const Workspace workspace;
    workspace.write("points.ply",
                    points_ply("scale_x scale_y scale_z orient_x orient_y orient_z orient_w "
                               "velocity_x velocity_y velocity_z shade prototype",
                               {"1 0.5 0 0.3 0.5 0.4 0 0 1 1 0 0 0 0.9 0",
                                "-1 -1 0 0.5 0.5 0.5 0 0 0 1 1 0 0 0.1 1"}));
    const std::string paint =
        bsdf("diffuse", input("reflectance", "mesh_attribute", text("name", "instance_shade")));
    const std::string open = number("shutter_close", 1);
    const std::string array =
        group("box", shape("cube", paint)) + group("ball", shape("sphere", paint)) +
        shape("instances", text("filename", "points.ply") + ref("box") + ref("ball"));
    const std::string apart =
        shape("cube", to_world(slant) + grey_paint(0.9)) +
        shape("sphere", number("radius", 0.5) + grey_paint(0.1) +
                            animated("<translate x='-1' y='-1'/>", "<translate y='-1'/>"));
    EXPECT_TRUE(
        lit_picture(array, workspace, open).agrees_with(lit_picture(apart, workspace, open)));
}

/// So many are traced in another way. Each square hides a quarter of its cell, or half of that.
TEST(Instances, ByTheTenThousandAreHitAndCastShadows) {
    constexpr int side = 136;
    const Workspace workspace;
    std::vector<std::string> rows(size_t{side} * side);
    for (int index = 0; index < side * side; ++index) {
        const int row = index / side;
        rows[index] = format_number(4 * (float(index % side) + 0.5F) / side - 2) + " " +
                      format_number(4 * (float(row) + 0.5F) / side - 2) + " 1 " +
                      format_number(1.F / side);
    }
    workspace.write("points.ply", points_ply("scale", rows));
    const auto crowd = [&](const std::string& member) {
        return group("one", member) +
               shape("instances", text("filename", "points.ply") + ref("one"));
    };
    const std::string view = path_tracer(2) + flat_view(8, 64) + unit_sky;
    EXPECT_TRUE(workspace.estimate(view + crowd(shape("rectangle", grey_paint(0))))
                    .agrees_with(0.75, 1e-4, 0.04));
    EXPECT_TRUE(workspace.estimate(view + crowd(shape("sphere", grey_paint(0))))
                    .agrees_with(1 - pi / 16, 1e-4, 0.04));
    const std::string floor =
        volume_tracer + camera_at("0,-0.8,0.8", 40) + noon_sun + sheet_at(0, grey_paint(1));
    EXPECT_TRUE(workspace.estimate(floor + crowd(shape("rectangle", bsdf("mask", grey_paint(0)))))
                    .averaged()
                    .agrees_with(0.875 / pi, 1e-3));
}

TEST(Instances, TheOutermostOverridesAndNamesTheObject) {
    const Workspace workspace;
    const std::string inner = group("inner", shape("rectangle", grey_paint(0))) +
                              group("outer", instance("inner", "", flag("visible_camera", false)));
    EXPECT_TRUE(lit_picture(inner + instance("outer", "")).agrees_with(1));
    EXPECT_TRUE(
        lit_picture(inner + instance("outer", "", flag("visible_camera", true))).agrees_with(0.75));
    const Shot shot = workspace.load(stage + inner +
                                     "<shape type='instance' id='tree'><ref id='outer'/></shape>");
    EXPECT_EQ(shot.scene.names().objects.at(shot.scene.object_number(0, 0)), "tree");
}

TEST(Instances, SayWhatIsWrong) {
    const Workspace workspace;
    std::string tower = group("g0", shape("cube"));
    for (int floor = 1; floor <= 40; ++floor) {
        const std::string below = instance("g" + std::to_string(floor - 1), "");
        tower += group("g" + std::to_string(floor), below + below);
    }
    EXPECT_THAT(workspace.messages(stage + tower + instance("g40", "")),
                testing::HasSubstr("the scene has 1.1e+12 instances"));
    const std::string painted =
        group("box", shape("cube", bsdf("diffuse", input("reflectance", "mesh_attribute",
                                                         text("name", "instance_tint")))));
    EXPECT_THAT(workspace.messages(stage + painted + instance("box", "")),
                testing::HasSubstr(R"(is drawn with no attribute "instance_tint")"));
    EXPECT_THAT(workspace.messages(stage + shape("cube", input("displacement", "mesh_attribute",
                                                               text("name", "instance_height")))),
                testing::HasSubstr("all instances share one surface"));
    workspace.write("points.ply", points_ply("scale_y", {"0 0 0 3"}));
    EXPECT_THAT(workspace.messages(stage + painted +
                                   shape("instances", text("filename", "points.ply") + ref("box"))),
                testing::HasSubstr(R"(needs x, y and z for its "scale")"));
    workspace.write("points.ply", points_ply("prototype", {"0 0 0 3"}));
    EXPECT_THAT(workspace.messages(stage + painted +
                                   shape("instances", text("filename", "points.ply") + ref("box"))),
                testing::HasSubstr("gives point 0 the prototype 3"));
}

// Bounces alone would find each of these lamps far too seldom for the precision that is asked.

PictureEstimate floor_below(const std::string& lamps, const Workspace& workspace = {}) {
    const std::string view = plugin(
        "sensor", "perspective",
        number("fov", 0.01) + to_world("<lookat origin='0.1,0,0.2' target='0,0,0' up='0,1,0'/>") +
            number("shutter_close", 1) + film(8, 8) +
            plugin("sampler", "sobol", integer("sample_count", 64)));
    return workspace.estimate(path_tracer(2) + view + sheet_at(0, grey_paint(1)) + lamps);
}

/// What a white floor gives back under a small ball of radiance 1.
double under_ball(double radius, double x, double z) {
    return square(radius) * z / std::pow(x * x + z * z, 1.5);
}

TEST(SampledLamps, InInstancesEachWithItsAttribute) {
    const std::string glow =
        emitter("area", input("radiance", "mesh_attribute", text("name", "instance_power")));
    const std::string lamps =
        group("lamp", shape("sphere", glow)) +
        group("pair", instance("lamp", "<scale value='0.02'/><translate x='1'/>",
                               number("instance_power", 3)) +
                          instance("lamp", "<scale value='0.01'/>")) +
        instance("pair", "<translate z='1'/>", number("instance_power", 5));
    EXPECT_TRUE(floor_below(lamps).agrees_with(
        3 * under_ball(0.02, 1, 1) + 5 * under_ball(0.01, 0, 1), 1e-7));

    // It is near, so that bounces take a part. It is squashed and mirrored.
    const std::string place =
        "<scale x='-2' y='0.5'/><rotate x='1' angle='160'/><translate z='0.6'/>";
    for (const std::string& body :
         {emitter("area", flag("normalize", true)), emitter("area", number("spread", 60)),
          bsdf("al_surface", number("emission_strength", 1))})
        EXPECT_TRUE(floor_below(group("lamp", shape("rectangle", body)) + instance("lamp", place))
                        .agrees_with(floor_below(shape("rectangle", body + to_world(place)))))
            << body;
}

TEST(SampledLamps, OnCurves) {
    const Workspace workspace;
    const auto lamp = [&](const char* type, const std::string& points) {
        workspace.write("strand.txt", points);
        return floor_below(shape(type, text("filename", "strand.txt") + emitter("area")),
                           workspace);
    };
    // A long tube fills the share radius / height of the floor's view.
    for (const char* type : {"linearcurve", "bsplinecurve"}) {
        EXPECT_TRUE(lamp(type, "0 -300 2 0.002\n0 -100 2 0.002\n0 100 2 0.002\n0 300 2 0.002\n")
                        .agrees_with(0.001, 2e-6, 0.06))
            << type;
        EXPECT_TRUE(lamp(type, "0 -300 1 0.5\n0 -100 1 0.5\n0 100 1 0.5\n0 300 1 0.5\n")
                        .agrees_with(0.5, 1e-3))
            << type;
    }
    // A fat one that bends and tapers, against the share of the sky that it hides.
    for (const char* type : {"linearcurve", "bsplinecurve"}) {
        const PictureEstimate lit =
            lamp(type, "-2 -1 2 0.1\n-1 0 1 0.5\n0.2 0.3 1 0.3\n1 -1 1.5 0.1\n1 -2 1 0.4\n");
        const PictureEstimate shaded =
            floor_below(shape(type, text("filename", "strand.txt") + grey_paint(0) +
                                        (type[0] == 'b' ? text("tracing", "exact") : "")) +
                            unit_sky,
                        workspace);
        EXPECT_TRUE(lit.overall().agrees_with(shaded.overall().scaled(-1, 1), 1e-3, 0.03)) << type;
    }
}

/// A small square grows from a side of 0.01 to 0.03, and rises from a height of 1 to 2.
TEST(SampledLamps, OnMeshesThatDeform) {
    const Workspace workspace;
    workspace.write("lamp.0.obj", "v 0 0 1\nv 0 0.01 1\nv 0.01 0.01 1\nv 0.01 0 1\nf 1 2 3 4\n");
    workspace.write("lamp.1.obj", "v 0 0 2\nv 0 0.03 2\nv 0.03 0.03 2\nv 0.03 0 2\nf 1 2 3 4\n");
    EXPECT_TRUE(
        floor_below(shape("obj", text("filename", "lamp.#.obj") + emitter("area")), workspace)
            .agrees_with(1e-4 * (4.5 - 4 * std::log(2.0)) / pi, 2e-8));
}

}  // namespace
}  // namespace scrim::film_geometry
