#include "tests/support/workspace.h"

namespace scrim {
namespace {

struct Placement {
    double scale, offset;

    std::string steps() const {
        return "<scale value='" + std::to_string(scale) + "'/><translate value='" +
               std::to_string(offset) + "'/>";
    }
    std::string point(double x, double y, double z) const {
        return std::to_string(x * scale + offset) + "," + std::to_string(y * scale + offset) + "," +
               std::to_string(z * scale + offset);
    }
    std::string camera(double distance, double fov) const {
        return plugin("sensor", "perspective",
                      number("fov", fov) + number("near_clip", 0) + number("far_clip", 1e9) +
                          film(32, 32) + plugin("sampler", "sobol", integer("sample_count", 8)) +
                          to_world("<lookat origin='" + point(0.2, 0.3, distance) + "' target='" +
                                   point(0, 0, 0) + "' up='0,1,0'/>"));
    }
};

/// The last has floats a thousandth apart.
constexpr std::array<Placement, 4> placements{{{1, 0}, {1e-3, 0}, {1e5, 0}, {10, 1e4}}};

/// Enough triangles, far from the rest, that a BVH traces them.
std::string crowd(const Placement& at) {
    std::string shapes;
    for (int index = 0; index < 20; ++index)
        shapes += shape("cube", to_world("<scale value='0.001'/><translate z='" +
                                         std::to_string(90 + index) + "'/>" + at.steps()));
    return shapes;
}

/// Embree traces what is in an instance.
std::string instanced(const std::string& shapes) {
    return "<shape type='shapegroup' id='group'>" + shapes + "</shape>" +
           shape("instance", "<ref id='group'/>");
}

TEST(Geometry, NoLightLeaksIntoAClosedBox) {
    for (const Placement& at : placements) {
        const std::string box =
            shape("cube", to_world("<rotate x='0.6' y='0.8' angle='31'/>" + at.steps()) +
                              bsdf("twosided", bsdf("diffuse", number("reflectance", 1))));
        const auto light_in = [&](const std::string& more) {
            return Workspace().estimate(at.camera(0.5, 100) + emitter("constant") + more).mean();
        };
        EXPECT_EQ(light_in(path_tracer(12) + box), 0) << at.scale;
        EXPECT_EQ(light_in(path_tracer(12) + box + crowd(at)), 0) << at.scale;
        EXPECT_EQ(light_in(path_tracer(12, flag("watertight", true)) + instanced(box)), 0)
            << at.scale;

        // Embree's fast test lets one path in seven million out. Of these 200,000, four or more
        // then get out once in 30 million runs.
        EXPECT_LT(light_in(path_tracer(12) + instanced(box)), 4 / 2e5) << at.scale;
    }
}

/// A camera in a box looks at a corner, and sees only a few floats around it.
TEST(Geometry, NoRaySlipsThroughAWatertightCorner) {
    const std::string turn = "<rotate x='0.6' y='0.8' angle='31'/>";
    const std::string scene =
        plugin("sensor", "perspective",
               number("fov", 1e-4) + film(32, 32) +
                   to_world("<lookat origin='0.1,0.2,0.3' target='1,1,1' up='0,1,0'/>" + turn)) +
        emitter("constant");
    const std::string box = shape("cube", to_world(turn));
    EXPECT_EQ(Workspace().estimate(path_tracer(1) + scene + box + crowd(placements[0])).mean(), 0);
    EXPECT_EQ(Workspace()
                  .estimate(path_tracer(1, flag("watertight", true)) + scene + instanced(box))
                  .mean(),
              0);

    // The view is 30 floats wide, and three edges run from its centre. Cracks half a float wide
    // would let this much through.
    EXPECT_LT(Workspace().estimate(path_tracer(1) + scene + instanced(box)).mean(),
              3 * 15 * 0.5 / (30 * 30));
}

TEST(Geometry, ThePictureIsTheSameAtAnyScaleAndPlace) {
    const auto brightness = [](const Placement& at) {
        const auto placed = [&](const std::string& steps) { return to_world(steps + at.steps()); };
        return Workspace().estimate(
            path_tracer(6) + at.camera(5, 40) + crowd(at) +
            shape("rectangle", placed("<scale value='3'/>")) +
            shape("sphere", placed("<scale value='0.5'/><translate x='-0.7' z='0.5'/>") +
                                bsdf("dielectric")) +
            shape(
                "cube",
                placed(
                    "<scale value='0.4'/><rotate z='1' angle='20'/><translate x='0.7' z='0.4'/>")) +
            shape("disk", placed("<rotate x='1' angle='180'/><translate y='2.5' z='2'/>") +
                              emitter("area", number("radiance", 20))));
    };
    const PictureEstimate truth = brightness(placements[0]);
    for (const Placement& at : placements)
        EXPECT_TRUE(brightness(at).agrees_with(truth)) << at.scale;
}

TEST(Geometry, NoSurfaceIsSkippedBehindAThinGap) {
    // Three hundred steps of a float near 1.
    const std::string inner = "<scale value='0.999964'/>",
                      clear = bsdf("dielectric", number("int_ior", 1) + number("ext_ior", 1));
    const std::string lamp = emitter("area", number("radiance", 1));
    for (const char* type : {"sphere", "cube"}) {
        const std::string turn = "<rotate x='0.6' y='0.8' angle='31'/>";
        EXPECT_TRUE(Workspace()
                        .estimate(path_tracer() + placements[0].camera(5, 12) +
                                  crowd(placements[0]) + shape(type, to_world(turn) + clear) +
                                  shape(type, to_world(inner + turn) + lamp))
                        .agrees_with(1))
            << type;
    }
}

const std::string octahedron =
    "v 1 0 0\nv 0 1 0\nv -1 0 0\nv 0 -1 0\nv 0 0 1\nv 0 0 -1\nf 1 2 5\nf 2 3 5\nf 3 4 5\nf 4 1 "
    "5\nf 2 1 6\nf 3 2 6\nf 4 3 6\nf 1 4 6\n";

TEST(Geometry, ACoarseMirrorHasNoBlackRim) {
    const Workspace workspace;
    workspace.write("coarse.obj", octahedron);
    EXPECT_TRUE(workspace
                    .estimate(path_tracer() + placements[0].camera(5, 25) + emitter("constant") +
                              shape("obj", text("filename", "coarse.obj") + bsdf("conductor")))
                    .agrees_with(1, 1e-4));
}

TEST(Geometry, TheTerminatorCanBeSmoothed) {
    const Workspace workspace;
    workspace.write("coarse.obj", octahedron);
    // The face in view is turned from the light, but its smooth normal there is not.
    const auto brightness = [&](bool smooths) {
        const std::string view =
            plugin("sensor", "perspective",
                   number("fov", 0.01) + film(4, 4) +
                       to_world("<lookat origin='0.1,0.1,9' target='0.1,0.1,0' up='0,1,0'/>"));
        return workspace.estimate(
            path_tracer(2, flag("smooth_terminator", smooths)) + view +
            shape("obj", text("filename", "coarse.obj")) +
            emitter("directional", "<vector name='direction' value='0.8, 0, -0.6'/>"));
    };
    EXPECT_EQ(brightness(false).mean(), 0);
    EXPECT_TRUE(brightness(true).agrees_with(0.5 / pi * (0.48 - 0.08) / std::sqrt(0.66), 1e-3));
}

}  // namespace
}  // namespace scrim
