// Large and textured lights are sampled by patches. That must lower the noise, and change no more.
#include "core/image/formats.h"
#include "core/sampling/warp.h"
#include "lights/shapes/patch_sampler.h"
#include "tests/support/scene_in_memory.h"
#include "tests/support/workspace.h"

namespace scrim {
namespace {

/// Faces of very different sizes, a sliver and one with no area, which all face +z.
Mesh ragged_mesh() {
    Mesh mesh;
    for (const Vec3f& position : {Vec3f(0, 0, 0),
                                  {2, 0, 0},
                                  {0, 1, 0.3F},
                                  {2, 0.5F, 0},
                                  {-3, 0.1F, 0},
                                  {0, 0.1F, 0},
                                  {0, -0.05F, 0},
                                  {0.05F, 0, 0}})
        mesh.vertices.push_back({position, {0, 0, 0}, {0, 0}});
    mesh.faces = {{0, 1, 2}, {1, 3, 2}, {0, 0, 0}, {5, 4, 0}, {0, 6, 7}};
    return mesh;
}

std::unique_ptr<const LightShape> shape_for_patches(int kind) {
    const Transform stretched{{1, 0, 0}, {0, 0.6F, 0}, {0, 0, 2}, {0.2F, 0, 0}};
    if (kind == 3) return make_mesh_light_shape(ragged_mesh());
    if (kind == 4) return make_rectangle_light_shape(stretched, {0, 0, 1});
    return make_quadric_light_shape({Quadric::Form(kind), stretched, false});
}

/// Black, but for some stripes.
Float striped_brightness(const Surface& at, Int /*primitive*/, Float /*footprint*/) {
    return 20 * max(sin_cos(7 * at.position.x + 3 * at.position.y).sin - 0.7F, 0);
}

TEST(PatchSampler, DrawsEveryShapeWithTheDensityThatItReports) {
    constexpr int bins_across = 6, steps = 16 * bins_across, batches = 50'000 / lane_count;
    for (int kind = 0; kind < 5; ++kind) {
        const auto shape = shape_for_patches(kind);
        const Patches patches(*shape, 16);
        const EmissionSurvey survey(*shape, patches, 4, striped_brightness);
        const PatchSampler sampler(*shape, patches, &survey);
        const int charts = int(shape->chart_extents().size());
        const auto bin_of = [&](const LightShape::ChartSpot& spot) {
            const auto along = [](Float x) {
                return clamp(Int(x * bins_across), 0, bins_across - 1);
            };
            return (spot.chart * bins_across + along(spot.at.y)) * bins_across + along(spot.at.x);
        };
        // The lanes take turns at being near and far, since those walk the tree differently.
        const Mask is_odd = (lane_index() & 1) == 1;
        const Vec3 from = select(is_odd, Vec3(1.3F, 0.4F, 0.5F), Vec3(20, 10, 30));
        const auto bin_in_lane = [&](Int bin, int lane) { return 2 * bin[lane] + lane % 2; };

        std::vector<double> observed(size_t(2) * charts * square(bins_across));
        std::vector<double> expected(observed.size());
        Random random(1);
        int disagreements = 0;
        for (int batch = 0; batch < batches; ++batch) {
            const auto [point, pdf, face] = sampler.sample(*shape, true, from, random.next3());
            disagreements +=
                count(~(abs(sampler.pdf(*shape, true, from, point, face) - pdf) < 1e-3F * pdf));
            const Int bin = bin_of(shape->spot_of(point, face).first);
            for_each_lane(true, [&](int lane) { ++observed[bin_in_lane(bin, lane)]; });
        }
        EXPECT_LT(disagreements, 100) << kind;  // Some round into the next cell.

        for (int step = 0; step < charts * steps * steps; ++step) {
            const Vec2 at{Float(step % steps) + random.next(),
                          Float(step / steps % steps) + random.next()};
            const LightShape::ChartSpot spot{step / square(steps), at * (1.F / steps)};
            const auto [point, stretch] = shape->point_at(spot);
            if (stretch[0] == 0) continue;
            const Float probability = sampler.pdf(*shape, true, from, point, spot.chart) /
                                      per_steradian(1, from, point) * stretch / square(steps);
            ASSERT_TRUE(all(probability > 0)) << "where it is black, a spot may have been missed";
            const Int bin = bin_of(spot);
            for_each_lane(true, [&](int lane) {
                expected[bin_in_lane(bin, lane)] += double(probability[lane]) * batches;
            });
        }
        EXPECT_TRUE(passes_chi_square(observed, expected)) << kind;
    }
}

class PatchedLights : public testing::Test {
protected:
    PatchedLights() {
        write_screen("wide_spot.exr", 8, 3);
        write_screen("small_spot.exr", 100, 2);
        workspace.write("sheet.ply", WavySheet(12).as_ply());
        workspace.write("square.ply", WavySheet(1).as_ply());
    }

    /// A dim blue picture with an orange square in it, which has most of the light.
    void write_screen(const std::string& name, int side, int spot) const {
        const Window window{0, 0, side, side};
        Image image{window, window, {"R", "G", "B"}, {}};
        for (int texel = 0; texel < side * side; ++texel) {
            const auto is_in_spot = [&](int x) { return x >= side / 2 && x < side / 2 + spot; };
            const auto [r, g, b] = is_in_spot(texel % side) && is_in_spot(texel / side)
                                       ? Rgbf(3, 2, 0.5F) * square(float(side) / float(spot))
                                       : Rgbf(0.02F, 0.05F, 0.2F);
            image.values.insert(image.values.end(), {r, g, b});
        }
        write_exr(workspace.path(name), image, Precision::single);
    }

    static std::string picture(const std::string& name, const std::string& file) {
        return "<texture type='bitmap' name='" + name + "'>" + text("filename", file) +
               "</texture>";
    }
    static std::string screen(const std::string& file) {
        return emitter("area", picture("radiance", file));
    }
    static std::string glowing_paint(const std::string& file) {
        return bsdf("al_surface", number("emission_strength", 1) + picture("emission_color", file));
    }

    /// Glass that hardly bends a bounce, but stops the shadow rays.
    static std::string unsampled(const std::string& light) {
        return light + shape("rectangle", to_world("<scale value='100'/><translate z='0.17'/>") +
                                              bsdf("dielectric", number("int_ior", 1.0001) +
                                                                     number("ext_ior", 1)));
    }

    /// The camera is under the lights, and sees a part of the floor that is half as wide as they.
    PictureEstimate floor_under(const std::string& light, int depth = 2) const {
        const std::string camera =
            plugin("sensor", "perspective",
                   number("fov", 150) + number("shutter_open", 0) + number("shutter_close", 1) +
                       to_world("<lookat origin='0,0,0.15' target='0,0,0' up='0,1,0'/>") +
                       film(8, 8) + plugin("sampler", "independent", integer("sample_count", 128)));
        return workspace.estimate(path_tracer(depth) + camera + light +
                                  shape("rectangle", to_world("<scale value='9'/>")));
    }

    /// The variance of a light's samples at a point, over their squared mean.
    double noise_of(const std::string& light, const Vec3f& from) const {
        const Shot shot = workspace.load(path_tracer() + camera_at("0,0,9", 1) + light);
        Estimate weights;
        Random random(3);
        constexpr int samples = 32'768;
        for (int drawn = 0; drawn < samples; drawn += lane_count)
            weights.add_lanes(
                mean(shot.scene.lights().all()[0]->sample(from, random.next3(), 0).weight));
        return square(weights.standard_error() / weights.mean()) * samples;
    }

    Workspace workspace;
    const std::string sheet = text("filename", "sheet.ply");
    const std::string two_faces = text("filename", "square.ply");
};

TEST_F(PatchedLights, LightAFloorAsWhenOnlyBouncesFindThem) {
    const std::string above = "<rotate x='1' angle='170'/><translate z='1.1'/>";
    const std::string wide = screen("wide_spot.exr");
    const std::string checks =
        emitter("area", "<texture type='checkerboard' name='radiance'>" + rgb("color0", "3,1,2") +
                            rgb("color1", "0") + "</texture>");
    const std::string tube =
        "<scale value='0.2,0.2,6'/><rotate y='1' angle='90'/><translate value='-2,0.1,0.4'/>";
    for (const std::string& light :
         {shape("rectangle", to_world(above) + wide), shape("disk", to_world(above) + checks),
          shape("sphere", to_world("<scale value='1,2,0.8'/>" + above) + checks),
          shape("ply", sheet + to_world(above) + wide),
          shape("ply", two_faces + to_world("<translate z='1'/>") + glowing_paint("wide_spot.exr")),
          shape("ply", sheet + to_world(above) + emitter("area", rgb("radiance", "1,2,3"))),
          shape("cylinder", to_world(tube) + emitter("area", rgb("radiance", "1,2,3")))}) {
        EXPECT_TRUE(
            floor_under(light).agrees_with(floor_under(unsampled(light), 3), default_bias, 0.05))
            << light;
    }
}

TEST_F(PatchedLights, LightAFloorAsWhenOnlyBouncesFindThemWhileTheyMove) {
    const std::string motion =
        "<animation name='to_world'><transform time='0'><rotate x='1' angle='170'/><translate "
        "z='1'/></transform><transform time='1'><scale value='2'/><rotate x='1' "
        "angle='150'/><translate x='1' z='2'/></transform></animation>";
    const std::string light = shape("ply", sheet + screen("wide_spot.exr") + motion);
    EXPECT_TRUE(
        floor_under(light).agrees_with(floor_under(unsampled(light), 3), default_bias, 0.05));
}

TEST_F(PatchedLights, SendTheirSamplesToABrightSpot) {
    // Sampled by area, each would have a relative variance of more than a thousand.
    const std::string small = screen("small_spot.exr");
    for (const std::string& light :
         {shape("rectangle", small), shape("disk", small), shape("ply", sheet + small),
          shape("ply", two_faces + small), shape("ply", sheet + glowing_paint("small_spot.exr"))})
        EXPECT_LT(noise_of(light, {0.5F, 0, 2}), 1) << light;
    for (const char* round : {"sphere", "cylinder"})
        EXPECT_LT(noise_of(shape(round, small), {-3, 0, 0}), 1) << round;
}

TEST_F(PatchedLights, SendTheirSamplesToThePartThatIsNear) {
    // Sampled by area, each would have a relative variance of more than 30.
    const std::string glow = emitter("area");
    EXPECT_LT(
        noise_of(shape("cylinder", to_world("<scale value='0.01,0.01,10'/>") + glow), {0.1F, 0, 3}),
        5);
    EXPECT_LT(noise_of(shape("ply", sheet + to_world("<scale value='5,0.01,0.01'/>") + glow),
                       {2, 0, 0.1F}),
              5);
}

}  // namespace
}  // namespace scrim
