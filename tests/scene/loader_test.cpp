#include "tests/support/workspace.h"

namespace scrim {
namespace {

using testing::HasSubstr;

const std::string view = path_tracer() + camera_at("0,0,5", 10);
const std::string basics = view + emitter("constant");

Rgbf sky_color(const std::string& radiance, const std::string& version = "3.0.0",
               const std::string& before = "") {
    const Shot shot = Workspace().load(before + view + emitter("constant", radiance), version);
    return lane_of(shot.scene.lights().environment()->seen_along({0, 0, 1}).radiance, 0);
}

Vec3f moved_corner(const std::string& steps) {
    return Workspace()
        .load(basics + shape("rectangle", to_world(steps)))
        .scene.geometry()
        .meshes[0]
        ->vertices[2]
        .position;
}

TEST(Xml, AppliesTransformsInTheOrderWritten) {
    EXPECT_LT(length(moved_corner(
                         "<scale x='2'/><rotate z='1' angle='90'/><translate value='10 20 30'/>") -
                     Vec3f(9, 22, 30)),
              1e-6);
    EXPECT_LT(length(moved_corner("<matrix value='1 2 0 5  0 1 0 6  0 0 1 7  0 0 0 1'/>") -
                     Vec3f(8, 7, 7)),
              1e-6);
    EXPECT_LT(
        length(moved_corner("<lookat origin='1,0,0' target='2,0,0' up='0,0,1'/>") - Vec3f(1, 1, 1)),
        1e-6);
}

TEST(Xml, ReadsEveryWayToWriteAColour) {
    EXPECT_FLOAT_EQ(sky_color(rgb("radiance", "1, 2 3")).b, 3);
    EXPECT_FLOAT_EQ(sky_color(number("radiance", 2)).g, 2);
    EXPECT_NEAR(sky_color("<srgb name='radiance' value='#0080ff'/>", "0.6.0").g, 0.2158605, 1e-6);
    EXPECT_NEAR(sky_color("<spectrum name='radiance' value='2'/>").r, 2 * 1.205, 1e-3);
    EXPECT_FLOAT_EQ(sky_color("<spectrum name='radiance' value='2'/>", "0.5.0").r, 2);
    EXPECT_NEAR(luminance(sky_color("<spectrum name='radiance' value='300:2, 900:2'/>")), 2, 1e-4);
}

TEST(Xml, ExpandsTheLongestNameAndKeepsTheEarliestDefault) {
    const std::string defaults =
        "<default name='a' value='1'/><default name='ab' value='2'/><default name='a' value='3'/>";
    const Rgbf color = sky_color(rgb("radiance", "$a $ab $a5"), "3.0.0", defaults);
    EXPECT_THAT((std::array{color.r, color.g, color.b}), testing::ElementsAre(1, 2, 15));
}

TEST(Xml, IncludesAnotherDialectAndFollowsReferencesForward) {
    const Workspace workspace;
    workspace.write("parts/old.xml",
                    "<scene version='0.5.0'><bsdf type='roughdielectric' id='glass'><float "
                    "name='intIOR' value='1.3'/></bsdf></scene>");
    const Shot shot = workspace.load(
        basics + shape("cube", "<ref id='glass'/>") + shape("disk", "<ref id='same'/>") +
        "<path value='parts'/><include filename='old.xml'/><alias id='glass' as='same'/>");
    ASSERT_EQ(shot.scene.materials().size(), 1);
    EXPECT_TRUE(shot.scene.materials()[0]->traits().transmits);
}

struct Fault {
    std::string xml, message;
};

TEST(Loader, NamesThePlaceAndCauseOfEachFault) {
    const std::vector<Fault> faults{
        {"<shape type='cube'></bsdf>", "scene.xml:2:24: broken XML"},
        {shape("spere"),
         R"(scene.xml:2:3: Scrim has no shape of type "spere"; did you mean "sphere"?)"},
        {"<shape/>", R"(scene.xml:2:3: <shape> needs the attribute "type")"},
        {shape("obj", text("filename", "gone.obj")), R"(scene.xml:2:21: cannot find "gone.obj")"},
        {shape("sphere", number("radius", -1)),
         R"(scene.xml:2:24: "radius" of sphere must be at least 0, not -1)"},
        {shape("sphere", text("radius", "1")),
         R"("radius" of sphere must be a number, not <string>)"},
        {shape("sphere", "<float name='radius' value='1,5'/>"), R"("1,5" has a decimal comma)"},
        {shape("sphere", "<float name='radius' value='nan'/>"), "where a finite number should be"},
        {shape("sphere", number("radius", 1) + number("radius", 2)), R"(already has "radius")"},
        {plugin("sensor", "perspective", to_world("<scale z='0'/>")), "must not flatten"},
        {shape("cube", "<ref id='paint'/>"), R"(nothing has the id "paint")"},
        {"<bsdf type='twosided' id='loop'><ref id='loop'/></bsdf>",
         R"(twosided "loop" refers to itself)"},
        {"<bsdf type='null' id='a'/><bsdf type='null' id='a'/>", R"(repeats the id "a")"},
        {bsdf("diffuse", rgb("reflectance", "0, 2, 0")), "must be from 0 to 1, not 0, 2, 0"},
        {bsdf("twosided", bsdf("dielectric")), "lets light through"},
        {bsdf("dielectric", text("int_ior", "jam")), R"(cannot be "jam"; choose from vacuum)"},
        {bsdf("diffuse", rgb("reflectance", "$tint")), "$tint has no value"},
        {"<include filename='scene.xml'/>", "does one include itself?"},
        {shape("cube", to_world("<scale value='2'><translate x='5'/></scale>")),
         "<scale> cannot hold other tags"},
        {emitter("envmap", text("filename", "scene.xml")), "cannot read the image"},
        {shape("instance"), "needs a <ref> to a shapegroup"},
    };
    for (const auto& [xml, message] : faults)
        EXPECT_THAT(Workspace().messages(basics + "\n  " + xml), HasSubstr(message));
}

TEST(Loader, WarnsOfWhatItDoesNotUse) {
    const std::vector<Fault> faults{
        {"<bsdf type='roughplastic' id='body'>" + number("alpah", 0.2) + "</bsdf>",
         R"(warning: roughplastic "body" has no parameter "alpah"; did you mean "alpha"?)"},
        {shape("cube", plugin("texture", "checkerboard")),
         "warning: cube has no use for this <texture>"},
        {shape("cube", to_world("<translate w='1'/>")),
         R"(warning: <translate> has no use for the attribute "w")"},
        {"<mode value='1'/>", "warning: <mode> is not a tag that Scrim knows"},
        {emitter("area"), "warning: area does nothing here"},
    };
    for (const auto& [xml, message] : faults)
        EXPECT_THAT(Workspace().messages(basics + xml), HasSubstr(message));
    EXPECT_THAT(Workspace().messages("<default name='spp' value='1'/>" + basics +
                                         bsdf("diffuse", rgb("reflectance", "$spp")),
                                     {{{"sp", "2"}}}),
                HasSubstr(R"(nothing uses -D sp; did you mean "spp"?)"));
}

TEST(Loader, FallsBackToPathWithOneMessage) {
    const auto messages_for = [](const std::string& type) {
        return Workspace().messages(plugin("integrator", type, flag("light_image", true)) +
                                    camera_at("0,0,5", 10) + emitter("constant"));
    };
    EXPECT_EQ(messages_for("irrcache"),
              "scene.xml:1:24: warning: Scrim has no integrator \"irrcache\", and uses \"path\"\n");
    EXPECT_EQ(messages_for("bdpt"),
              "scene.xml:1:24: note: Scrim has no integrator \"bdpt\", and uses \"path\", which "
              "traces from the lights too\n");
}

TEST(Loader, ReportsAllFaultsInOneRun) {
    EXPECT_THAT(Workspace().messages(basics + shape("blob") + bsdf("velvet")),
                testing::AllOf(HasSubstr("blob"), HasSubstr("velvet")));
}

Ray camera_ray(const std::string& type, const std::string& body, const Vec2& film,
               const Vec2& lens = {0.5F, 0.5F}) {
    return Workspace()
        .load(path_tracer() + emitter("constant") + plugin("sensor", type, body))
        .sensor.camera.ray_through(film, 2, lens);
}

TEST(Camera, SpansItsFieldOfViewAlongTheNamedAxis) {
    const std::vector<std::pair<std::string, double>> half_widths{
        {"x", 1}, {"y", 2}, {"smaller", 2}, {"larger", 1}, {"diagonal", 2 / std::sqrt(5)}};
    for (const auto& [axis, half_width] : half_widths) {
        const Vec3 top_left =
            camera_ray("perspective", number("fov", 90) + text("fov_axis", axis), {0, 0}).direction;
        EXPECT_NEAR((top_left.x / top_left.z)[0], half_width, 1e-5) << axis;
        EXPECT_NEAR((top_left.y / top_left.z)[0], half_width / 2, 1e-5) << axis;
    }
    EXPECT_NEAR(std::acos(camera_ray("perspective", "", {0, 0}).direction.z[0]),
                radians(46.793F / 2), 1e-5);  // A 50 mm lens.
}

TEST(Camera, ClipsAtPlanesAndFocusesOnOne) {
    const std::string body = number("fov", 90) + number("near_clip", 1) + number("far_clip", 4) +
                             number("focus_distance", 4) + number("aperture_radius", 0.5);
    const Ray ray = camera_ray("thinlens", body, {0, 0.5F}, {0.9F, 0.2F});
    EXPECT_NEAR(ray.origin.z[0], 1, 1e-6);
    EXPECT_LT(length(ray.origin + ray.direction * ray.t_max - Vec3(4, 0, 4))[0], 1e-5);
    EXPECT_GT(std::abs(ray.origin.y[0]), 0.1);
}

}  // namespace
}  // namespace scrim
