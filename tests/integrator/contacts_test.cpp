// Glass, fog and subsurface bodies that touch, overlap or nest.
#include "integrator/aov/develop.h"
#include "integrator/frame/render.h"
#include "tests/support/blocks.h"

namespace scrim {
namespace {

PictureEstimate seen_in(const std::string& body) {
    return Workspace().estimate(volume_tracer + body);
}

std::string haze(double density, double albedo = 0, const std::string& side = "interior") {
    return "<medium type='homogeneous' name='" + side + "'>" + number("sigma_t", density) +
           number("albedo", albedo) + "</medium>";
}

std::string fog_of(double density, double albedo = 0) {
    return bsdf("null") + haze(density, albedo);
}

std::string glass_of(double ior, int priority, const std::string& type = "dielectric") {
    return bsdf(type,
                number("int_ior", ior) + number("ext_ior", 1) + integer("priority", priority));
}

std::string wax(const std::string& mode) {
    return al_surface(white_base + no_coat + number("sss_mix", 1) + text("sss_mode", mode) +
                      number("sss_radius", 6));
}

/// Shared faces then lie along no axis, and differ in their rounding.
const std::string askew = "<rotate x='0.36' y='0.48' z='0.8' angle='25'/>";
const std::string from_a_corner = camera_at("4,3,5", 12);

TEST(Fog, AddsUpWhereverItsBodiesLie) {
    const auto passes = [](const std::string& bodies, double depth) {
        return seen_in(from_above + unit_sky + bodies).agrees_with(std::exp(-depth), 2e-4);
    };
    EXPECT_TRUE(passes(block(0, 1, fog_of(1)) + block(-1, 0, fog_of(0.5)), 1.5)) << "touching";
    EXPECT_TRUE(passes(block(0, 2, fog_of(1)) + block(-1, 1, fog_of(0.5)), 3)) << "overlapping";
    EXPECT_TRUE(passes(block(0, 3, fog_of(0.2)) + block(1, 2, fog_of(1)), 1.6)) << "nested";
    EXPECT_TRUE(passes(block(0, 2, fog_of(0.2)) + block(1, 2, fog_of(1)), 1.4)) << "flush";

    std::string twelve;
    for (int level = 1; level <= 12; ++level) twelve += block(0, level, fog_of(0.01));
    EXPECT_TRUE(passes(twelve, 0.78));
}

TEST(Fog, OfOneMediumIsOneBody) {
    const std::string shared = bsdf("null") + "<ref id='mist' name='interior'/>";
    const std::string mist =
        "<medium type='homogeneous' id='mist'>" + number("albedo", 0) + "</medium>";
    EXPECT_TRUE(
        seen_in(from_above + unit_sky + mist + block(0, 1, shared) + block(-0.5, 0.5, shared))
            .agrees_with(std::exp(-1.5), 1e-4));
}

TEST(Fog, GivesWayToAShapeThatNamesItAsItsExterior) {
    const std::string mist =
        "<medium type='homogeneous' id='mist'>" + number("albedo", 0) + "</medium>";
    const std::string outer = block(0, 3, bsdf("null") + "<ref id='mist' name='interior'/>");
    const std::string inner = block(1, 2, fog_of(0.25) + "<ref id='mist' name='exterior'/>");
    EXPECT_TRUE(
        seen_in(from_above + unit_sky + mist + outer + inner).agrees_with(std::exp(-2.25), 1e-4));
}

TEST(Fog, IsNotDoubledWhereEachShapeHasItsOwnCopyOfIt) {
    const std::string outer = block(0, 4, fog_of(0.25));
    for (const std::string& boundary : {bsdf("null"), glass_of(1.0001, 0)})
        EXPECT_TRUE(seen_in(from_above + unit_sky + outer +
                            block(1, 2, boundary + haze(0.25, 0, "exterior"), 40))
                        .agrees_with(std::exp(-0.75), 1e-4))
            << boundary;
    const std::string lid = sheet_at(1, fog_of(0.5)),
                      base = sheet_at(1, fog_of(0.5), "<scale z='-1'/>");
    EXPECT_TRUE(seen_in(from_above + unit_sky + lid + base).agrees_with(std::exp(-1), 1e-4));
}

TEST(Fog, OfNoThicknessIsLeftAtOnce) {
    const Workspace workspace;
    for (const char* faces : {"f 1 2 3\nf 3 2 1\n", "f 3 2 1\nf 1 2 3\n"}) {
        workspace.write("leaf.obj", std::string("v -9 -9 0\nv 9 -9 0\nv 0 9 0\n") + faces);
        const std::string leaf =
            shape("obj", text("filename", "leaf.obj") + flag("face_normals", true) + fog_of(1));
        EXPECT_TRUE(
            workspace.estimate(volume_tracer + from_above + unit_sky + leaf).agrees_with(1));
    }
}

TEST(Fog, DoesNotHideTheFloorThatItStandsOn) {
    for (const bool floor_is_first : {true, false}) {
        const std::string floor = sheet_at(0, grey_paint(1)), fog = block(0, 1, fog_of(0.5));
        EXPECT_TRUE(seen_in(from_above + noon_sun + (floor_is_first ? floor + fog : fog + floor))
                        .agrees_with(std::exp(-1) / pi, 1e-4));
    }
    const Shot shot =
        Workspace().load(plugin("integrator", "volpath", text("aovs", "Z")) + from_above +
                         noon_sun + block(0, 1, fog_of(0.5)) + sheet_at(0, ""));
    const Image image = develop_all(render(shot).film, shot);
    EXPECT_NEAR(image.pixel(0)[image.find_channel("Z").value_or(0)], 30, 1e-3);
}

TEST(Fog, CloudsThatOverlapScatterAsTheirSum) {
    const Workspace workspace;
    std::string grid("VOL\3", 4);
    const auto append = [&](const auto& values) {
        grid.append(reinterpret_cast<const char*>(values.data()), values.size() * 4);
    };
    append(std::array{1, 1, 1, 1, 1});
    append(std::array{0.F, 0.F, 0.F, 1.F, 1.F, 1.F, 1.F});
    workspace.write("even.vol", grid);
    const auto cloud = [](double density, double albedo) {
        return bsdf("null") + "<medium type='heterogeneous' name='interior'>" +
               number("scale", density) + number("albedo", albedo) +
               "<volume type='gridvolume' name='sigma_t'>" + text("filename", "even.vol") +
               to_world("<scale value='8'/><translate x='-4' y='-4' z='-4'/>") +
               "</volume></medium>";
    };
    // Light and view both run along z, so each depth is passed twice.
    const std::string bodies = block(0, 1, cloud(0.5, 0.2), 2) + block(0, 1, cloud(0.7, 0.9), 2) +
                               block(0, 1, fog_of(0.3, 0.5), 2);
    const double scattering = 0.1 + 0.63 + 0.15, extinction = 1.5;
    EXPECT_TRUE(workspace
                    .estimate(plugin("integrator", "volpath", integer("max_depth", 2)) +
                              camera_at("0,0,30", 0.1, 256) + noon_sun + bodies)
                    .agrees_with(scattering / (4 * pi) * (1 - std::exp(-2 * extinction)) /
                                 (2 * extinction)));
}

// Faces that absorb nothing combine by adding their ratios of reflectance to transmittance.
TEST(TouchingGlass, MeetsWithTheRatioOfItsIndices) {
    const auto ratio = [](double a, double b) { return square(a - b) / (4 * a * b); };
    const std::string lamp = sheet_at(-2, emitter("area") + grey_paint(0));
    for (const auto& [upper, lower] : {std::pair(0, 0), {1, 2}, {2, 1}, {1, 1}, {0, 1}}) {
        EXPECT_TRUE(seen_in(from_above + lamp + block(0, 1, glass_of(2, upper)) +
                            block(-1, 0, glass_of(1.3, lower)))
                        .agrees_with(1 / (1 + ratio(1, 2) + ratio(2, 1.3) + ratio(1.3, 1))))
            << upper << " on " << lower;
    }
}

TEST(TouchingGlass, VanishesInAFurnace) {
    const std::string al_glass = clear_glass + coat(1, 0, 1.6);
    const std::vector<std::string> kinds{
        glass_of(1.5, 0), glass_of(1.3, 1), al_surface(al_glass),
        al_surface(al_glass + integer("priority", 2)),
        al_surface(al_glass + integer("priority", 3) + number("opacity", 0.99))};
    for (const std::string& upper : kinds) {
        for (const std::string& lower : {kinds[0], kinds[1]}) {
            EXPECT_TRUE(seen_in(from_a_corner + unit_sky + block(0, 1, upper, 1, askew) +
                                block(-1, 0, lower, 0.8, askew))
                            .agrees_with(1, 2e-3))
                << upper << " on " << lower;
        }
    }
}

TEST(TouchingGlass, MayBeFlushOrInstancedOrInOneMesh) {
    for (const int priority : {0, 1}) {
        const std::string glass = glass_of(1.5, priority);
        EXPECT_TRUE(
            seen_in(from_a_corner + unit_sky + block(-0.5, 1, glass, 1) + block(-1, 0.5, glass, 1))
                .agrees_with(1, 2e-3));

        const auto brick = [](const std::string& height) {
            return shape("instance",
                         "<ref id='brick'/>" + to_world("<translate z='" + height + "'/>" + askew));
        };
        EXPECT_TRUE(seen_in(from_a_corner + unit_sky + "<shape type='shapegroup' id='brick'>" +
                            block(0, 1, glass, 1) + "</shape>" + brick("0") + brick("-1"))
                        .agrees_with(1, 2e-3));

        // Two square pyramids, base to base.
        const Workspace workspace;
        workspace.write("gem.obj",
                        "v -2 -2 0\nv 2 -2 0\nv 2 2 0\nv -2 2 0\nv 0 0 1\nv 0 0 -1\n"
                        "f 1 2 5\nf 2 3 5\nf 3 4 5\nf 4 1 5\nf 4 3 2 1\n"
                        "f 2 1 6\nf 3 2 6\nf 4 3 6\nf 1 4 6\nf 1 2 3 4\n");
        EXPECT_TRUE(workspace
                        .estimate(volume_tracer + from_a_corner + unit_sky +
                                  shape("obj", text("filename", "gem.obj") +
                                                   flag("face_normals", true) + glass))
                        .agrees_with(1, 2e-3));
    }
}

TEST(TouchingGlass, LetsNoLightThroughTheTableThatItStandsOn) {
    const std::string lamp = sheet_at(-1, emitter("area"), askew);
    for (const std::string& body :
         {glass_of(1.5, 0), fog_of(1, 1), wax("random_walk"), wax("cubic")}) {
        const std::string table = sheet_at(0, bsdf("twosided", grey_paint(0.5)), askew);
        EXPECT_TRUE(seen_in(camera_at("4,3,5", 12, 8) + lamp + table + block(0, 1, body, 1, askew))
                        .agrees_with(0, 1e-4))
            << body;
        EXPECT_TRUE(seen_in(from_a_corner + unit_sky + sheet_at(0, grey_paint(1), askew) +
                            block(0, 1, body, 1, askew))
                        .agrees_with(1, 5e-3, 0.04))
            << body;
    }
}

TEST(TouchingGlass, KeepsTheFurnaceAmongEqualsAndInMitsubasWayOfNesting) {
    const std::string drink = bsdf("dielectric", number("int_ior", 1.33) + number("ext_ior", 1.5));
    for (const std::string& bodies :
         {block(-0.5, 1, glass_of(1.5, 1), 1) + block(-1, 0.5, glass_of(1.2, 1), 0.8),
          block(-0.5, 1, glass_of(1.5, 1), 1) + block(-1, 0.5, glass_of(1.2, 1), 1),
          block(0, 1, drink, 0.8) + block(-1, 1, glass_of(1.5, 0), 1)})
        EXPECT_TRUE(seen_in(from_a_corner + unit_sky + bodies).agrees_with(1, 2e-3)) << bodies;
}

TEST(Fog, CountsEachFlushPartOfOneMesh) {
    // A low tetrahedron and a tall one, on the same base.
    const Workspace workspace;
    std::string parts;
    for (const char* apex : {"-1", "-2"})
        parts += std::string("v -9 -9 0\nv 9 -9 0\nv 0 9 0\nv 0.1 0 ") + apex +
                 "\nf -4 -3 -2\nf -3 -4 -1\nf -2 -3 -1\nf -4 -2 -1\n";
    workspace.write("parts.obj", parts);
    const std::string fog =
        shape("obj", text("filename", "parts.obj") + flag("face_normals", true) + fog_of(0.5));
    constexpr double slope_near_the_apex = 0.015;
    EXPECT_TRUE(workspace.estimate(volume_tracer + from_above + unit_sky + fog)
                    .agrees_with(std::exp(-1), slope_near_the_apex));
}

TEST(TouchingGlass, AThinPaneIsNotItsOwnNeighbour) {
    const std::string far = askew + "<translate x='1000' y='1000' z='1000'/>";
    const Shot shot = Workspace().load(volume_tracer + from_above + unit_sky +
                                       block(0, 0.003, glass_of(1.5, 0), 1, far));
    EXPECT_TRUE(shot.scene.contacts().empty());
}

TEST(TouchingGlass, GlowsOnTheSharedFaceWhicheverComesFirst) {
    const std::string lamp = block(-1, 0, fog_of(0) + emitter("area")),
                      fog = block(0, 1, fog_of(1));
    EXPECT_TRUE(seen_in(from_above + lamp + fog).agrees_with(std::exp(-1), 1e-4));
    EXPECT_TRUE(seen_in(from_above + fog + lamp).agrees_with(std::exp(-1), 1e-4));

    const std::string small_lamp =
        shape("disk", emitter("area") + to_world("<scale value='0.1'/>"));
    EXPECT_TRUE(seen_in(from_above + fog + small_lamp).agrees_with(std::exp(-1), 1e-4));
}

TEST(TouchingGlass, KeepsItsFaceUnderAHiddenLamp) {
    const std::string hidden = sheet_at(1, emitter("area") + grey_paint(0));
    const std::string glow =
        sheet_at(-1, al_surface(no_base + no_coat + number("emission_strength", 1)));
    EXPECT_TRUE(Workspace()
                    .estimate(path_tracer(-1, flag("hide_emitters", true)) + from_above + hidden +
                              block(0, 1, glass_of(1.5, 0)) + glow)
                    .agrees_with(0.96 * 0.96, 1e-4));
}

TEST(Labels, ShowOnTopAndLetNothingThroughWhatTheyLieOn) {
    const std::string label =
        sheet_at(0, bsdf("mask", number("opacity", 0.5) + grey_paint(1)), askew);
    const std::string wall = sheet_at(0, bsdf("twosided", grey_paint(0.2)), askew);
    for (const std::string& both : {label + wall, wall + label}) {
        EXPECT_TRUE(seen_in(from_above + unit_sky + both).agrees_with(0.6, 1e-3));
        EXPECT_TRUE(seen_in(camera_at("0,0,-30", 0.1) + unit_sky + both).agrees_with(0.2, 1e-3));
        const std::string floor = sheet_at(-40, grey_paint(1), askew);
        const std::string looking_down =
            plugin("sensor", "perspective",
                   film(4, 4) + number("fov", 1) +
                       to_world("<lookat origin='0,0,-20' target='0,0,-40' up='0,1,0'/>"));
        EXPECT_TRUE(Workspace()
                        .estimate(path_tracer(2) + looking_down + noon_sun + both + floor)
                        .agrees_with(0));
    }
    const std::string glass = block(-1, 0, glass_of(1.5, 0), 1, askew);
    const std::string black_label =
        sheet_at(0, bsdf("mask", number("opacity", 0.5) + grey_paint(0)), askew);
    const std::string lamp = sheet_at(-3, emitter("area") + grey_paint(0));
    constexpr double fresnel_and_echoes = 0.003;
    EXPECT_TRUE(seen_in(from_above + lamp + glass + black_label)
                    .agrees_with(0.5 * 0.96 * 0.96, fresnel_and_echoes));
}

TEST(NestedSolids, MayBeAnyNumberDeep) {
    std::string balls = shape("sphere", glass_of(1.5, 99));
    for (int ball = 1; ball <= 40; ++ball)
        balls +=
            shape("sphere", number("radius", 1 - 0.02 * ball) + glass_of(1 + 0.01 * ball, ball));
    EXPECT_TRUE(seen_in(camera_at("0,0,5", 5, 16) + unit_sky + balls).agrees_with(1, 1e-3));
}

TEST(SubsurfaceBodies, ThatTouchOrOverlapAreOne) {
    const std::string backlit =
        camera_at("0,0,30", 0.1, 128) + emitter("directional", "<vector name='direction' z='1'/>");
    const std::string skin = wax("random_walk");
    const PictureEstimate whole = seen_in(backlit + block(-0.5, 0.5, skin)).channel(0);
    EXPECT_GT(whole.mean(), 0.03);
    for (const double overlap : {0.0, 0.3})
        EXPECT_TRUE(seen_in(backlit + block(-overlap, 0.5, skin) + block(-0.5, overlap, skin))
                        .channel(0)
                        .agrees_with(whole, 0, 0.05))
            << overlap;
}

TEST(SubsurfaceBodies, InGlassVanishInAFurnace) {
    for (const double rim : {0.0, 0.2}) {
        EXPECT_TRUE(seen_in(from_a_corner + unit_sky + block(0, 0.5, wax("random_walk"), 1) +
                            block(-1, rim, glass_of(1.5, 1), 1.2))
                        .agrees_with(1, 5e-3, 0.04))
            << rim;
    }
}

}  // namespace
}  // namespace scrim
