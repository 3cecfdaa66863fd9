#include "bsdf/textures/noise/lattice.h"
#include "bsdf/textures/noise/noise.h"
#include "core/color/spectrum.h"
#include "core/image/formats.h"
#include "tests/support/texture_probe.h"

namespace scrim {
namespace {

const std::string unclamped = flag("RMPclampEnable", false);

Estimate over_space(auto&& value, int count = 40'000) {
    Random random(1);
    Estimate estimate;
    for (int drawn = 0; drawn < count; drawn += lane_count)
        estimate.add_lanes(value(random.next3() * 200 - Vec3(100, 100, 100)));
    return estimate;
}

double largest_over_space(auto&& value) {
    float largest = 0;
    over_space(
        [&](const Vec3& point) {
            const Float values = abs(value(point));
            for_each_lane(true, [&](int lane) { largest = std::max(values[lane], largest); });
            return values;
        },
        4000);
    return largest;
}

TEST(Fractal, IsZeroOnItsLatticeAndHasGradientsOfPerlinsLength) {
    const TextureProbe noise("alFractal", integer("octaves", 1) + unclamped);
    const auto node = [](const Vec3& point) {
        return Vec3(floor(point.x), floor(point.y), floor(point.z));
    };
    EXPECT_EQ(largest_over_space([&](const Vec3& point) { return noise(node(point)).r; }), 0);
    EXPECT_TRUE(over_space([&](const Vec3& point) {
                    return square(noise.gradient(node(point * 0.2F)).x);
                }).agrees_with(2.0 / 3, 0.02, 0.03));
    EXPECT_TRUE(over_space([&](const Vec3& point) { return noise(point).r; }).agrees_with(0));
}

TEST(Fractal, OctavesAddTheirVariancesAndTimeIsSmooth) {
    const auto variance = [](int octaves) {
        const TextureProbe noise("al_fractal", integer("octaves", octaves) + unclamped);
        return over_space([&](const Vec3& point) { return square(noise(point).r); }, 400'000);
    };
    EXPECT_TRUE(variance(3).agrees_with(variance(1).scaled(1 + 0.25 + 0.0625)));
    EXPECT_LT(largest_over_space([](const Vec3& point) {
                  return perlin_noise(point, 1) - perlin_noise(point, 0.999F);
              }),
              0.004);
}

TEST(Patterns, FadeToTheirMeanUnderAWideFootprint) {
    const std::string rough = flag("turbulent", true) + unclamped;
    for (const auto& [type, body] : std::vector<std::pair<std::string, std::string>>{
             {"al_fractal", rough},
             {"al_flow_noise", rough + text("space", "world")},
             {"al_gabor_noise", rough + number("impulses", 32)},
             {"al_cell_noise", ""},
             {"al_cell_noise", text("mode", "chips")},
             {"al_pattern", text("shape", "saw")}}) {
        TextureProbe pattern(type, body);
        const Estimate sharp = over_space([&](const Vec3& point) { return pattern(point).r; });
        pattern.width = 10;
        EXPECT_EQ(pattern.at(0.3F).r, pattern.at(7.7F, 1.2F).r) << type;
        EXPECT_TRUE(sharp.agrees_with(pattern.at().r, 0.03 * sharp.mean(), 0.03)) << type;
    }
}

TEST(CellNoise, MatchesABruteForceSearch) {
    const TextureProbe cells("al_cell_noise", unclamped);
    EXPECT_LT(largest_over_space([&](const Vec3& point) {
                  const LatticeCell cell = LatticeCell::around(point);
                  Float first = 100, second = 100;
                  for (int index = 0; index < 7 * 7 * 7; ++index) {
                      const int x = index % 7 - 3, y = index / 7 % 7 - 3, z = index / 49 - 3;
                      const Float distance = length(cell.corner + Vec3(x, y, z) +
                                                    point_from(cell.bits_at(x, y, z)) - point);
                      second = min(second, max(first, distance));
                      first = min(first, distance);
                  }
                  return cells(point).r - (second - first);
              }),
              1e-4);
    EXPECT_NEAR(TextureProbe("al_cell_noise", number("randomness", 0)).at(0.8F, 0.5F, 0.5F).r,
                0.7 - 0.3, 1e-5);
}

TEST(CellNoise, ChipsComeAsOftenAsTheirWeights) {
    const TextureProbe chips("al_cell_noise", text("mode", "chips") + number("chipProb2", 4));
    EXPECT_TRUE(over_space(
                    [&](const Vec3& point) {
                        return select(abs(chips(point).b - 0.01F) < 1e-5F, 1.F, 0.F);
                    },
                    160'000)
                    .agrees_with(0.5));
}

TEST(FlowNoise, HalfATurnNegatesItAndItsGradientIsRight) {
    const std::string plain = integer("octaves", 1) + unclamped;
    const TextureProbe start("al_flow_noise", plain + number("angle", 1)),
        half("al_flow_noise", plain + number("angle", 1 + pi));
    EXPECT_LT(largest_over_space([&](const Vec3& point) { return start(point).r + half(point).r; }),
              1e-4);
    EXPECT_NEAR(largest_over_space([&](const Vec3& point) { return start(point).r; }), 0.95, 0.1);
    EXPECT_LT(
        largest_over_space([](const Vec3& far) {
            const Vec3 point = far * 0.05F, step{0, 2e-3F, 0};
            const SinCos angle = sin_cos(0.4F);
            return (flow_noise(point + step, angle).value - flow_noise(point - step, angle).value) /
                       4e-3F -
                   flow_noise(point, angle).gradient.y;
        }),
        0.01);
}

// The autocorrelation is the Fourier transform of the spectrum: Gaussians of width a around the
// wave.
TEST(GaborNoise, HasTheSpectrumOfItsKernel) {
    const double rate = 2 * std::sqrt(pi / std::log(2)) / 3;
    for (const bool is_isotropic : {false, true}) {
        const TextureProbe noise(
            "al_gabor_noise",
            text("anisotropy", is_isotropic ? "isotropic" : "anisotropic") + unclamped);
        for (const float lag : {1e-4F, 0.2F, 0.5F, 1.F}) {
            const double phase = 2 * pi * lag;
            const double truth = std::exp(-pi * square(rate * lag) / 2) *
                                 (is_isotropic ? std::sin(phase) / phase : std::cos(phase));
            EXPECT_TRUE(over_space([&](const Vec3& point) {
                            return 36 * noise(point).r * noise(point + Vec3(0, lag, 0)).r -
                                   float(truth);
                        }).agrees_with(0, 0.01, 0.05))
                << lag;
        }
    }
}

TEST(Waves, HaveTheirClosedForms) {
    EXPECT_NEAR(TextureProbe("al_pattern", unclamped + text("axis", "Y")).at(9, 0.9F).r,
                std::sin(4.5), 1e-5);
    EXPECT_NEAR(TextureProbe("al_pattern", "").gradient({0.1F, 0, 0}).x[0], 5 * std::cos(0.5),
                0.02);
    EXPECT_EQ(TextureProbe("al_pattern", text("shape", "square") + number("offset", 3)).at(0.1F).r,
              0);
    EXPECT_NEAR(TextureProbe("al_pattern", text("shape", "saw") + rgb("P", "1, 0, 0")).at().r, 0.25,
                1e-6);
}

TEST(Triplanar, ProjectsAlongTheNormalAndBlendsBetween) {
    const Workspace workspace;
    workspace.write_exr("grid.exr", 2, 2, {0.1F, 0.2F, 0.5F, 0.8F});
    TextureProbe map("al_triplanar", text("texture", "grid.exr") + number("scalez", 2), workspace);
    EXPECT_NEAR(map.at(1.5F, 0.5F, 7).r, 0.8, 1e-5);
    const float along_z = map.at(0.3F, 0.6F, 0.1F).r;
    map.normal = {-1, 0, 0};
    const float along_x = map.at(0.3F, 0.6F, 0.1F).r;
    EXPECT_EQ(along_x, map.at(5, 0.6F, 0.1F).r);
    map.normal = normalize(Vec3(1, 0, 1));
    EXPECT_NEAR(map.at(0.3F, 0.6F, 0.1F).r, (along_x + along_z) / 2, 1e-5);

    workspace.write_exr("even.exr", 1, 1, {0.3F});
    const TextureProbe bombed(
        "al_triplanar",
        text("texture", "even.exr") + text("tiling", "cellnoise") + number("cell_softness", 1),
        workspace);
    EXPECT_LT(largest_over_space([&](const Vec3& point) { return bombed(point).r - 0.3F; }), 1e-5);
}

TEST(Blackbody, FollowsThePlanckianLocusAndStefansLaw) {
    // The CIE's illuminant A, and two more points of the locus.
    for (const auto& [kelvin, x, y] :
         {std::array{2856.0, 0.4476, 0.4074}, {6500, 0.3135, 0.3237}, {10000, 0.2807, 0.2884}}) {
        const Vec3f xyz =
            WorkingSpace().to_xyz(TextureProbe("al_blackbody", number("temperature", kelvin)).at());
        const double sum = xyz.x + xyz.y + xyz.z;
        EXPECT_NEAR(xyz.x / sum, x, 5e-4);
        EXPECT_NEAR(xyz.y / sum, y, 5e-4);
        EXPECT_NEAR(sum / std::pow(kelvin / 6500, 4), 96.5, 0.1);
    }
}

TEST(Utilities, Combine) {
    const auto result = [](const std::string& operation) {
        return TextureProbe("alCombineColor", rgb("input1", "1, 2, 3") + rgb("input2", "4, 0, -1") +
                                                  number("input3", 7) +
                                                  text("combineOp", operation))
            .at();
    };
    EXPECT_THAT(result("multiply 1*2"), IsColor(4, 0, -3, 0));
    EXPECT_THAT(result("add"), IsColor(5, 2, 2, 0));
    EXPECT_THAT(result("divide"), IsColor(0.25, 0, -3, 0));
    EXPECT_THAT(result("subtract"), IsColor(-3, 2, 4, 0));
    EXPECT_THAT(result("lerp(1, 2, 3)"), IsColor(4, 0, -1, 0));
    EXPECT_EQ(result("dot").g, 1);
    EXPECT_FLOAT_EQ(result("distance").g, std::sqrt(29.F));
    EXPECT_THAT(result("cross"), IsColor(-2, 13, -8, 0));
    EXPECT_EQ(TextureProbe("alCombineFloat", number("input1", 3) + number("input2", -2)).at().b,
              -6);
}

TEST(Utilities, Remap) {
    const auto result = [](double signal, const std::string& body) {
        return TextureProbe("alRemapFloat", number("input", signal) + body).at().r;
    };
    EXPECT_FLOAT_EQ(
        result(3, number("RMPinputMin", 2) + number("RMPinputMax", 6) + number("RMPoutputMax", 2)),
        0.5F);
    EXPECT_NEAR(result(0.6, number("RMPcontrast", 3)), 0.8, 1e-6);
    EXPECT_NEAR(result(0.3, number("RMPbias", 0.25)), 0.09, 1e-6);
    EXPECT_NEAR(result(0.8, number("RMPgain", 0.75)), 1 - 0.5 * 0.16, 1e-6);
    EXPECT_NEAR(result(0.3, number("RMPclampMin", 0.2) + number("RMPclampMax", 0.4) +
                                flag("RMPthreshold", true)),
                0.5, 1e-6);
    EXPECT_EQ(result(-1, number("mask", 0.25)), -0.75);

    const auto graded = [](const std::string& body) {
        return TextureProbe("alRemapColor", rgb("input", "0.64, 0.16, 0") + body).at();
    };
    EXPECT_THAT(graded(number("gamma", 2) + number("exposure", 1)), IsColor(1.6, 0.8, 0, 1e-5));
    EXPECT_THAT(graded(number("hueOffset", 1.0 / 3)), IsColor(0, 0.64, 0.16, 1e-5));
    EXPECT_NEAR(graded(number("saturation", 0)).b, 0.2126 * 0.64 + 0.7152 * 0.16, 1e-4);
}

TEST(Utilities, SwitchAndCache) {
    EXPECT_THAT(TextureProbe("alSwitchColor", number("mix", 2.4)).at(), IsColor(1, 0, 0, 0));
    EXPECT_THAT(TextureProbe("alSwitchColor", number("mix", 2.5)).at(), IsColor(0, 1, 0, 0));
    EXPECT_FLOAT_EQ(TextureProbe("alSwitchFloat", number("mix", 99)).at().r, 0.9F);
    const TextureProbe plain("al_fractal", ""), cached("al_cache", input("input", "al_fractal"));
    EXPECT_EQ(largest_over_space([&](const Vec3& point) {
                  return cached(point).r + cached(point).r - 2 * plain(point).r;
              }),
              0);
}

/// The mean that a camera close to the shape's top sees of a texture that glows on it.
PictureEstimate glow_of(const std::string& type, const std::string& body,
                        const std::string& kind = "sphere", const std::string& more = "",
                        const Workspace& workspace = {}, int channel = 0) {
    return workspace
        .estimate(path_tracer(1) + camera_at("0,0,9", 0.01) +
                  shape(kind, more + emitter("area", input("radiance", type, body))))
        .channel(channel);
}

/// The same for a texture that colours a matte shape under a white sky.
PictureEstimate albedo_of(const std::string& type, const std::string& body,
                          const std::string& kind = "sphere", const std::string& more = "",
                          const Workspace& workspace = {}) {
    return workspace.estimate(
        path_tracer(2) + camera_at("0,0,9", 0.01) + emitter("constant") +
        shape(kind, more + bsdf("diffuse", input("reflectance", type, body))));
}

TEST(Curvature, IsHalfTheInverseRadiusOfASphere) {
    EXPECT_TRUE(
        albedo_of("al_curvature", "", "sphere", number("radius", 2)).agrees_with(0.25, 1e-3));
    EXPECT_TRUE(albedo_of("al_curvature", text("mode", "negative"), "sphere", number("radius", 2))
                    .agrees_with(0));
    EXPECT_TRUE(albedo_of("al_curvature", "", "rectangle").agrees_with(0));
    EXPECT_GT(albedo_of("al_curvature", number("sample_radius", 0.2), "cube",
                        to_world("<translate x='0.97'/>"))
                  .mean(),
              0.5);
}

TEST(Inputs, ReadTheHit) {
    const std::string aside = to_world("<translate x='0.6'/>");
    EXPECT_TRUE(albedo_of("alInputScalar", "", "sphere", aside).agrees_with(0.8, 1e-4));
    EXPECT_TRUE(albedo_of("alInputScalar", text("input", "ray-length") + number("RMPinputMax", 10))
                    .agrees_with(0.799, 1e-4));
    EXPECT_TRUE(glow_of("alInputVector", text("input", "N"), "sphere", aside, {}, 2)
                    .averaged()
                    .agrees_with(0.8, 1e-4));
    const std::string placed = to_world("<scale value='2'/><translate x='-1.2'/>");
    EXPECT_TRUE(albedo_of("alInputVector", text("input", "Po"), "sphere", placed)
                    .channel(0)
                    .averaged()
                    .agrees_with(0.6, 1e-4));
    EXPECT_TRUE(glow_of("alInputVector", text("input", "Po"), "sphere", placed)
                    .averaged()
                    .agrees_with(0.6, 1e-4));
}

TEST(Primvars, ComeFromPlyFiles) {
    const Workspace workspace;
    workspace.write("quad.ply",
                    "ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\nproperty float "
                    "y\nproperty float z\n"
                    "property float heat\nproperty uchar red\nelement face 1\nproperty list uchar "
                    "int vertex_indices\nproperty float weight_0\nend_header\n"
                    "-1 -1 0 0 128\n3 -1 0 1 128\n3 2 0 1 128\n-1 2 0 0 128\n4 0 1 2 3 0.7\n");
    const std::string file = text("filename", "quad.ply");
    EXPECT_TRUE(albedo_of("mesh_attribute", text("name", "vertex_heat"), "ply", file, workspace)
                    .agrees_with(0.25, 1e-4));
    EXPECT_TRUE(albedo_of("mesh_attribute", text("name", "vertex_color"), "ply", file, workspace)
                    .agrees_with(0.21586, 1e-4));
    EXPECT_TRUE(glow_of("mesh_attribute", text("name", "face_weight"), "ply", file, workspace, 1)
                    .agrees_with(0.7));
    EXPECT_THAT(workspace.messages(
                    path_tracer() + camera_at("0,0,9", 1) +
                    shape("ply", file + bsdf("diffuse", input("reflectance", "mesh_attribute",
                                                              text("name", "vertex_het"))))),
                testing::HasSubstr("has no attribute \"vertex_het\""));
}

TEST(NodeGraphs, ACycleIsNamed) {
    EXPECT_THAT(Workspace().messages(
                    "<texture type='al_cache' id='a'><ref name='input' id='b'/></texture><texture "
                    "type='al_cache' id='b'><ref name='input' id='a'/></texture>"),
                testing::HasSubstr("\"a\" refers to itself"));
}

TEST(TextureCache, AgreesWithMemoryAndBlursUnderAWideFootprint) {
    const Workspace workspace;
    workspace.write_exr("grid.exr", 2, 2, {0.1F, 0.2F, 0.5F, 0.8F});
    const TextureProbe whole("bitmap", text("filename", "grid.exr"), workspace);
    TextureProbe cached("bitmap", text("filename", "grid.exr") + flag("cache", true), workspace);
    EXPECT_LT(largest_over_space([&](const Vec3& point) {
                  return whole(point * 0.1F).r - cached(point * 0.1F).r;
              }),
              1e-4);
    EXPECT_NEAR(cached.gradient({0.4F, 0.6F, 0}).y[0], whole.gradient({0.4F, 0.6F, 0}).y[0], 1e-3);
    cached.width = 2;
    EXPECT_NEAR(cached.at(0.25F, 0.25F).r, 0.4, 1e-4);
}

TEST(TextureCache, SpansThePixelsOfACroppedFile) {
    const Workspace workspace;
    write_exr(workspace.path("crop.exr"),
              {.frame = {0, 0, 8, 4},
               .window = {3, 1, 2, 2},
               .channels = {"Y"},
               .values = {0.1F, 0.2F, 0.5F, 0.8F}},
              Precision::single);
    const TextureProbe whole("bitmap", text("filename", "crop.exr"), workspace);
    const TextureProbe cached("bitmap", text("filename", "crop.exr") + flag("cache", true),
                              workspace);
    EXPECT_LT(largest_over_space([&](const Vec3& point) {
                  return whole(point * 0.1F).r - cached(point * 0.1F).r;
              }),
              1e-4);
    EXPECT_NEAR(cached.gradient({0.4F, 0.6F, 0}).y[0], whole.gradient({0.4F, 0.6F, 0}).y[0], 1e-3);
}

TEST(Utilities, ScaleKeepsTheSignOfItsTexture) {
    const TextureProbe scaled(
        "scale", number("scale", -2) + plugin("texture", "scale", number("value", -0.25F)));
    EXPECT_EQ(scaled.at().r, 0.5F);
}

TEST(TextureCache, UdimTilesAreFoundAndMissingOnesNamed) {
    const Workspace workspace;
    workspace.write_exr("skin.1001.exr", 1, 2, {0.1F, 0.2F});
    workspace.write_exr("skin.1012.exr", 1, 2, {0.5F, 0.8F});
    const std::string tiles = text("filename", "skin.&lt;UDIM>.exr");
    const TextureProbe skin("bitmap", tiles, workspace);
    EXPECT_NEAR(skin.at(0.5F, 0.9F).r, 0.2, 1e-6);
    EXPECT_NEAR(skin.at(1.5F, -0.9F).r, 0.5, 1e-6);
    EXPECT_EQ(skin.at(1.5F, 0.5F).r, 0);
    workspace.write("far.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 2.5 1.5\nf 1/1 2/1 3/1\n");
    const auto messages = [&](const std::string& name) {
        return workspace.messages(
            path_tracer() + camera_at("0,0,9", 1) +
            shape("obj", text("filename", "far.obj") +
                             bsdf("diffuse", input("reflectance", "bitmap", name))));
    };
    EXPECT_THAT(messages(tiles), testing::HasSubstr("skin.1013.exr"));
    EXPECT_THAT(messages(text("filename", "no.&lt;UDIM>.tx")), testing::HasSubstr("no.1001.tx"));
}

}  // namespace
}  // namespace scrim
