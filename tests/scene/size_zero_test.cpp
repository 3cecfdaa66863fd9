// What is scaled or animated to size zero.
#include "core/math/motion.h"
#include "tests/support/workspace.h"

namespace scrim {
namespace {

const std::string dark_paint = bsdf("twosided", bsdf("diffuse", number("reflectance", 0)));
const std::string lit_wall = path_tracer() + camera_at("0,0,5", 30, 16) + emitter("constant") +
                             shape("rectangle", to_world("<scale value='9'/><translate z='-2'/>"));

std::string instance_of(const std::string& shapes, const std::string& placement) {
    return "<shape type='shapegroup' id='group'>" + shapes + "</shape>" +
           shape("instance", "<ref id='group'/>" + placement);
}

/// Through each of these scales in turn, while the shutter is open.
std::string scaled_through(const std::vector<std::string>& scales) {
    std::string keys;
    for (const std::string& scale : scales)
        keys += "<transform time='" +
                std::to_string(double(&scale - scales.data()) / double(scales.size() - 1)) +
                "'><scale value='" + scale + "'/></transform>";
    return "<animation name='to_world'>" + keys + "</animation>";
}

/// From -2 to 2 in x and y.
std::string flat_view() {
    return path_tracer() +
           plugin(
               "sensor", "orthographic",
               to_world("<scale x='2' y='2'/><lookat origin='0,0,5' target='0,0,0' up='0,1,0'/>") +
                   number("shutter_close", 1) + film(8, 8) +
                   plugin("sampler", "independent", integer("sample_count", 256)));
}

TEST(SizeZero, LeavesThePictureAsItWas) {
    const Workspace workspace;
    workspace.write("strand", "0 0 0 1\n0 1 0 1\n");
    const std::string file = text("filename", "strand"), gone = to_world("<scale value='0'/>");
    for (const std::string& lamp : {std::string(), emitter("area")}) {
        for (const std::string& nothing :
             {shape("sphere", number("radius", 0) + lamp), shape("sphere", gone + lamp),
              shape("cube", gone + lamp), shape("rectangle", to_world("<scale x='0'/>") + lamp),
              shape("disk", to_world("<scale x='0'/>") + lamp),
              shape("cylinder", "<point name='p1' value='0'/>" + lamp),
              shape("linearcurve", file + gone + lamp),
              shape("hair", file + number("radius", 0) + lamp), instance_of(shape("cube"), gone),
              instance_of(shape("cube"), to_world("<scale value='1e-25'/>"))})
            EXPECT_TRUE(workspace.estimate(lit_wall + nothing).agrees_with(0.5)) << nothing;
    }
}

TEST(SizeZero, ALampKeepsItsPlaceAmongTheLights) {
    const Shot shot = Workspace().load(flat_view() + shape("rectangle") +
                                       shape("sphere", number("radius", 0) + emitter("area")));
    EXPECT_EQ(shot.scene.lights().size(), 1);
    const Image image = render_image(shot);
    for (size_t index = 0; index < image.values.size(); index += 4)
        EXPECT_EQ(image.values[index], 0);
}

TEST(SizeZero, WhatIsOnlyFlattenedKeepsItsOutline) {
    const std::string flat = to_world("<scale z='0'/>");
    for (const std::string& disk :
         {shape("disk", flat + dark_paint), shape("sphere", flat + dark_paint),
          instance_of(shape("disk", dark_paint), flat)})
        EXPECT_TRUE(Workspace()
                        .estimate(flat_view() + emitter("constant") + disk)
                        .averaged()
                        .agrees_with(1 - pi / 16))
            << disk;
}

// The mean of the square of a scale that runs evenly between 0 and 1 is a third.
TEST(SizeZero, MayBePassedWhileTheShutterIsOpen) {
    for (const auto& [scales, share] :
         {std::pair<std::vector<std::string>, double>({"0", "1"}, 1.0 / 3),
          {{"1", "0", "1"}, 1.0 / 3},
          {{"1", "0", "0"}, 1.0 / 6},
          {{"-1", "1"}, 1.0 / 3},
          {{"1", "-1 1 1"}, 0.5}}) {
        const std::string motion = scaled_through(scales);
        for (const std::string& ball : {shape("sphere", motion + dark_paint),
                                        instance_of(shape("sphere", dark_paint), motion)})
            EXPECT_TRUE(Workspace()
                            .estimate(flat_view() + emitter("constant") + ball)
                            .averaged()
                            .agrees_with(1 - share * pi / 16))
                << ball;
    }
}

// Under a ball, a white wall's radiance is the square of its radius over its distance.
TEST(SizeZero, ALampThatPassesItGivesItsMeanLight) {
    const std::string view =
        plugin("sensor", "perspective",
               number("fov", 0.1) + number("shutter_close", 1) + film(8, 8) +
                   to_world("<lookat origin='0,3,-1' target='0,0,-2' up='0,1,0'/>") +
                   plugin("sampler", "independent", integer("sample_count", 256)));
    EXPECT_TRUE(Workspace()
                    .estimate(path_tracer(2) + view +
                              shape("rectangle", to_world("<translate z='-2'/>") +
                                                     bsdf("diffuse", number("reflectance", 1))) +
                              shape("sphere", scaled_through({"1", "0", "1"}) + emitter("area")))
                    .agrees_with(0.25 / 3));
}

// Data AOVs look at the very middle of the shutter, and Embree aborts if it cannot invert there.
TEST(SizeZero, EveryInstantHasAnInverse) {
    const auto scaled = [](const Vec3d& factors) {
        return (rotation({1, 0, 0}, 20) * scaling(factors)).as<float>();
    };
    for (const Vec3d& end : {Vec3d(-1, -1, -1), {-1, 1, 1}, {-2, -2, 1}, {0, 0, 0}, {1, 1, 0}}) {
        for (const Keyframes& keys :
             {Keyframes{{0, scaled({1, 1, 1})}, {1, scaled(end)}},
              Keyframes{{0, scaled({1, 1, 1})}, {0.3, scaled({0, 0, 0})}, {1, scaled(end)}}}) {
            for (const Motion& part : Motion(keys, 0, 1).invertible_parts()) {
                const float side = sign(part.at(0).determinant())[0];
                for (int step = 0; step < 4096; step += lane_count)
                    ASSERT_TRUE(all(
                        part.at(Float(lane_index() + step) / 4096).determinant() * side > 1e-20F));
            }
        }
    }
}

TEST(SizeZero, ALightThatPointsNowhereIsDark) {
    for (const char* type : {"spot", "projector", "directional"})
        EXPECT_TRUE(Workspace()
                        .estimate(lit_wall + emitter(type, to_world("<scale value='0'/>")))
                        .agrees_with(0.5))
            << type;
    for (const std::string& body : {number("cutoff_angle", 0), scaled_through({"1", "0", "1"})})
        EXPECT_TRUE(
            Workspace()
                .estimate(flat_view() + emitter("constant") +
                          shape("rectangle", to_world("<scale value='9'/><translate z='-2'/>")) +
                          emitter("spot", body))
                .agrees_with(0.5))
            << body;
}

TEST(SizeZero, WhatGrowsFromNothingDoesNotSpin) {
    const Transform turned = rotation({0, 0, 1}, 90).as<float>();
    const Transform half = transform_at({{0, scaling({0, 0, 0}).as<float>()}, {1, turned}}, 0.5);
    EXPECT_LT(length(half.x - Vec3f(0, 0.5F, 0)), 1e-6);
}

}  // namespace
}  // namespace scrim
