#include "core/color/spectrum.h"
#include "integrator/aov/cryptomatte.h"
#include "tests/support/film_geometry.h"
#include "tests/support/vdb_writer.h"

namespace scrim::film_geometry {
namespace {

/// Of this extinction in the unit cube, which `steps` place.
std::string flame(double extinction, const std::string& steps, const std::string& body,
                  double albedo = 0) {
    return "<medium type='heterogeneous' name='interior'><volume type='constvolume' "
           "name='sigma_t'>" +
           number("value", extinction) + to_world(steps) + "</volume>" + number("albedo", albedo) +
           body + "</medium>";
}

const std::string slab = "<scale x='400' y='400' z='2'/><translate x='-200' y='-200' z='1'/>";
const std::string floor_view = camera_at("0.1,0,0.2", 0.01) + sheet_at(0, grey_paint(1));

std::string to_depth(int depth, const std::string& body = "") {
    return plugin("integrator", "volpath", integer("max_depth", depth) + body);
}

TEST(Fire, ASlabMatchesItsClosedForm) {
    const auto seen = [](const std::string& things) {
        return Workspace().estimate(to_depth(1) + from_above + things);
    };
    for (const double extinction : {0.05, 1.0, 30.0})
        EXPECT_TRUE(seen(shape("medium_box", flame(extinction, slab, number("emission", 3), 0.25)))
                        .agrees_with(3 * 0.75 * (1 - std::exp(-2 * extinction))))
            << extinction;
    const std::string per_length = number("emission", 3) + text("emission_per", "length");
    EXPECT_TRUE(seen(shape("medium_box", flame(0, slab, per_length))).agrees_with(6));
    EXPECT_TRUE(
        seen(shape("medium_box", flame(0, slab, per_length + flag("visible_camera", false))))
            .agrees_with(0));
    // An even fog that overlaps it dims it.
    const std::string fog =
        "<medium type='homogeneous' name='interior'>" + number("sigma_t", 0.5) + "</medium>";
    EXPECT_TRUE(
        seen(shape("medium_box", flame(0, slab, per_length)) + block(0, 4, bsdf("null") + fog))
            .agrees_with(6 * (1 - std::exp(-1.0)) * std::exp(-0.5)));
}

TEST(Fire, GlowsAsABlackBodyAtEachLayersTemperature) {
    const Workspace workspace;
    TestGrid heat{.name = "heat", .voxel_size = 0.25};
    for (int layer = 0; layer < 12; ++layer) {
        for (int column = 0; column < 9; ++column)
            heat.voxels[{column % 3 - 1, column / 3 - 1, layer}] = float(layer) / 11;
    }
    const std::string grid = "<volume type='gridvolume' name='temperature'>" +
                             text("filename", workspace.write("heat.vdb", vdb_file_of({heat}))) +
                             text("grid", "heat") + text("filter_type", "nearest") + "</volume>" +
                             number("temperature_scale", 1500) + number("temperature_offset", 300);
    const std::string tall = "<scale x='2' y='2' z='3'/><translate x='-1' y='-1' z='-0.125'/>";
    const PictureEstimate picture =
        workspace.estimate(to_depth(1) + camera_at("0,0,30", 0.1, 256) +
                           shape("medium_box", flame(2, tall, grid + number("exposure", -20))));
    Rgbf truth(0);
    for (int layer = 2; layer < 12; ++layer)
        truth = truth * std::exp(-0.5F) +
                light_to_rgb(blackbody(300 + 1500 * float(layer) / 11), WorkingSpace()) *
                    (0x1p-20F * (1 - std::exp(-0.5F)));
    EXPECT_TRUE(picture.channel(0).agrees_with(truth.r, 1e-3 * truth.r));
    EXPECT_TRUE(picture.channel(1).agrees_with(truth.g, 1e-3 * truth.g));
}

TEST(Fire, IsSeenFromInsideItsBox) {
    const std::string glow = number("emission", 1) + text("emission_per", "length");
    const std::string box =
        shape("medium_box", flame(0, slab, glow) + to_world("<translate z='3'/>"));
    // The ray starts 0.01 below the camera, and the box runs from a height of 4 to 6.
    EXPECT_TRUE(
        Workspace().estimate(to_depth(1) + camera_at("0,0,5", 0.1, 256) + box).agrees_with(0.99));
    EXPECT_TRUE(Workspace()
                    .estimate(to_depth(1) + camera_at("0,0,5", 0.1, 256) + group("fire", box) +
                              instance("fire", "") + instance("fire", "<translate z='-0.5'/>"))
                    .agrees_with(0.99 + 1.49));
    std::string view = camera_at("0,0,2", 0.1, 256);
    view.insert(view.find("</sensor>"), ref("fire"));
    const std::string named = "<medium type='heterogeneous' id='fire'" +
                              flame(0, slab, glow).substr(flame(0, slab, glow).find('>'));
    EXPECT_TRUE(Workspace()
                    .estimate(to_depth(1) + named + view +
                              shape("medium_box", "<ref name='interior' id='fire'/>"))
                    .agrees_with(0.99));
}

/// One voxel of a tenth reaches a tenth each way.
TEST(Fire, LeavesTheEmptyPartOfItsGridDark) {
    const Workspace workspace;
    const std::string file =
        text("filename",
             workspace.write("dot.vdb",
                             vdb_file_of({{.voxels = {{{0, 0, 0}, 1e-6F}}, .voxel_size = 0.1}})));
    const auto seen = [&](const std::string& body) {
        return workspace.estimate(to_depth(1) + camera_at("0,0,30", 0.001, 1024) +
                                  shape("medium_box",
                                        "<medium type='heterogeneous' name='interior'><volume "
                                        "type='gridvolume' name='sigma_t'>" +
                                            file + "</volume>" + text("emission_per", "length") +
                                            body + "</medium>"));
    };
    EXPECT_TRUE(seen(number("emission", 5)).agrees_with(1));
    const double red = 0.2 * light_to_rgb(blackbody(1500), WorkingSpace()).r;
    EXPECT_TRUE(seen("<volume type='gridvolume' name='temperature'>" + file + "</volume>" +
                     number("temperature_offset", 1500))
                    .channel(0)
                    .agrees_with(red, 1e-3 * red));
}

TEST(Fire, GivesItsRoleToItsShape) {
    const Shot shot = Workspace().load(
        volume_tracer + from_above +
        shape("medium_box", flame(1, slab, number("emission", 1) + text("role", "real"))));
    EXPECT_EQ(shot.scene.ray_mask_of_shape(0)[0], both_worlds);
}

/// In equilibrium with its sky, it cannot be seen, however it scatters.
TEST(Fire, VanishesInAFurnace) {
    const std::string ball =
        shape("sphere",
              bsdf("null") + flame(2, "<scale value='3'/><translate x='-1.5' y='-1.5' z='-1.5'/>",
                                   number("emission", 1), 0.7));
    EXPECT_TRUE(Workspace()
                    .estimate(volume_tracer + camera_at("0,0,5", 15) + unit_sky + ball)
                    .agrees_with(1));
}

// Bounces alone would find the small ones far too seldom for the precision that is asked.
TEST(Fire, IsSampledAsALight) {
    const auto floor_under = [](const std::string& things) {
        return Workspace().estimate(to_depth(2) + floor_view + things);
    };
    const std::string spark = "<translate x='-0.5' y='-0.5' z='-0.5'/><scale value='0.02'/>",
                      lift = "<translate z='2'/>";
    const std::string bright = number("emission", 1e5) + text("emission_per", "length");
    const double truth = 1e5 * std::pow(0.02, 3) / 4 / pi;
    EXPECT_TRUE(
        floor_under(shape("medium_box", flame(0, spark + lift, bright))).agrees_with(truth));
    EXPECT_TRUE(
        floor_under(shape("medium_box", flame(0, spark + lift, bright + number("diffuse", 0.5)) +
                                            flag("visible_shadow", false)))
            .agrees_with(truth / 2));
    EXPECT_TRUE(floor_under(group("spark", shape("medium_box", flame(0, spark, bright))) +
                            instance("spark", "<scale value='2'/>" + lift))
                    .agrees_with(8 * truth, 1e-3));
    // Only what is inside its shape glows.
    EXPECT_TRUE(floor_under(shape("sphere", number("radius", 0.01) + to_world(lift) + bsdf("null") +
                                                flame(0, spark + lift, bright)))
                    .agrees_with(truth * pi / 6, 1e-5, 0.03));
    // Under a slab of optical depth 1 the floor gets 1 - 2 E3(1).
    EXPECT_TRUE(floor_under(shape("medium_box", flame(0.5, slab, number("emission", 1))))
                    .agrees_with(0.780616, 1e-3));
}

TEST(Fire, HasItsLightGroup) {
    const std::string fire =
        shape("medium_box", flame(0.5, slab, number("emission", 1) + text("light_group", "fire")));
    const PictureEstimate picture(
        Workspace().load(to_depth(2, text("aovs", "light_groups")) + floor_view + unit_sky + fire),
        render_with_layers);
    EXPECT_TRUE(picture.channel("light_group_fire.R").agrees_with(0.780616, 1e-3));
    EXPECT_TRUE(picture.channel("light_group_default.R").agrees_with(1 - 0.780616, 1e-3, 0.03));
}

/// Skin on a displaced cage in a moving array, beside a fire and instanced lamps. There are enough
/// samples to learn from, and the spot sends light paths through the glass.
TEST(FilmGeometry, KeepsItsBitsThroughThreadsAndACheckpointAndItsLayersSum) {
    const Workspace workspace;
    workspace.write("points.ply", points_ply("scale velocity_x velocity_y velocity_z",
                                             {"-1 0 1 0.7 0.2 0.1 0", "1 1 1 0.6 0 0 0"}));
    const std::string blob = shape(
        "cube", text("subdivision", "catmull_clark") + input("displacement", "al_fractal") +
                    number("displacement_scale", 0.3) + bsdf("al_surface", number("sss_mix", 1)));
    const SceneDescription scene = load_scene(workspace.write_scene(
        to_depth(4) + flat_view(64, 128, number("shutter_close", 1)) +
        sheet_at(0, grey_paint(0.5)) + group("blob", blob) + "<shape type='instances' id='blobs'>" +
        text("filename", "points.ply") + ref("blob") + "</shape>" +
        group("lamp", shape("sphere", number("radius", 0.1) + emitter("area"))) +
        instance("lamp", "<translate x='1' z='2'/>") +
        shape("sphere", to_world("<scale value='0.3'/><translate y='1' x='-1' z='0.5'/>") +
                            bsdf("dielectric")) +
        emitter("point", "<point name='position' z='4'/>") +
        shape("medium_box",
              flame(1, "<translate y='-1.5' z='0.1'/>",
                    number("temperature", 1500) + text("light_group", "fire"), 0.5))));
    const RenderSettings settings{.aovs = {"light_groups", "cryptomatte"}, .float_output = true};
    Session first(Context({.threads = 1}), scene, settings);
    first.render({}, {.on_progress = [&](double done) {
                     if (done > 0.1) first.cancel();
                 }});
    first.save_checkpoint(workspace.path("part"));
    Session second(Context({.threads = 3}), scene, settings);
    second.resume(workspace.path("part"));
    const Image image = rendered(second);
    EXPECT_TRUE(have_same_bits(image, render_afresh(scene, settings)));

    for (size_t pixel = 0; pixel < image.window.pixel_count(); ++pixel)
        ASSERT_NEAR(value_at(image, pixel, "light_group_fire.R") +
                        value_at(image, pixel, "light_group_default.R"),
                    value_at(image, pixel, "R"), 1e-4 * (1 + value_at(image, pixel, "R")));
    const auto id_at = [&](int x, int y) {
        return std::bit_cast<uint32_t>(value_at(image, size_t(y) * 64 + x, "CryptoObject00.r"));
    };
    EXPECT_EQ(id_at(48, 16), cryptomatte_id("blobs"));
    EXPECT_EQ(id_at(17, 32), cryptomatte_id("blobs"));
}

}  // namespace
}  // namespace scrim::film_geometry
