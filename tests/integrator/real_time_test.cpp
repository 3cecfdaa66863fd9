#include "core/image/dds.h"
#include "core/image/formats.h"
#include "scene/realtime/bake.h"
#include "scene/realtime/tables.h"
#include "tests/support/program.h"

namespace scrim {
namespace {

using testing::HasSubstr;

const Vec3 slant = normalize(Vec3(1, 2, 3));

TEST(RealTimeTables, HoldTheReferenceAlbedos) {
    const RealTimeTables& tables = RealTimeTables::get();
    constexpr float rounding_and_interpolation = 0.004F;
    EXPECT_NEAR(tables.facet_albedo({1, 0.5F})[0], 0.45069, rounding_and_interpolation);
    EXPECT_NEAR(tables.facet_albedo({0.5F, 1})[0], 0.91581, rounding_and_interpolation);
    EXPECT_NEAR(tables.reflected({0, 1, 0.5F})[0], 0.5, rounding_and_interpolation);
    EXPECT_NEAR(tables.mean_reflected({0, 0.2941F})[0], 0.3124, rounding_and_interpolation);
}

TEST(CubeMap, IsSmoothAcrossItsEdges) {
    const CubeMap cube(
        16, [](const Vec3& direction) { return Rgb(direction.x, direction.y, direction.z); });
    Random random(1);
    for (int drawn = 0; drawn < 20'000; drawn += lane_count) {
        const Vec3 direction = normalize(random.next3() - Vec3(0.5F, 0.5F, 0.5F));
        ASSERT_TRUE(all(max_channel(square(cube(direction) - Rgb(direction.x, direction.y,
                                                                 direction.z))) < square(0.02F)));
    }
    EXPECT_GT(cube.direction_of(0).y, 0);
    EXPECT_GT(cube.direction_of(0).z, 0);
}

TEST(Prefilter, ALinearSkyIsDimmedByEachKernelsMeanCosine) {
    const PrefilteredMaps maps =
        prefilter({32, [](const Vec3& direction) { return Rgb(1 + dot(direction, slant)); }}, 16);
    // Lambert's kernel gives 2 / 3. At alpha = 1 the specular one is cos / (1 + cos).
    EXPECT_NEAR(maps.diffuse[0](slant).r[0], 1 + 2.0 / 3, 0.005);
    EXPECT_NEAR(maps.specular.back()(slant).r[0], 1 + (std::log(2) - 0.5) / (1 - std::log(2)),
                0.015);
    double weights = 0, cosines = 0;
    for (double cosine = 5e-4; cosine < 1; cosine += 1e-3) {
        const double lost = cosine * std::log(1 + 1 / cosine);
        weights += lost * cosine;
        cosines += lost * square(cosine);
    }
    EXPECT_NEAR(maps.multiple_scattering.back()(slant).r[0], 1 + cosines / weights, 0.005);
}

TEST(Fits, ReproduceTheClampedCosine) {
    const CubeMap truth(32,
                        [](const Vec3& direction) { return Rgb(max(dot(direction, slant), 0)); });
    for (const auto& [basis, rmse, minimum] : {std::tuple(Basis::sh3, 0.0361, -0.040),
                                               {Basis::sh4, 0.0361, -0.040},
                                               {Basis::sh5, 0.0180, -0.031},
                                               {Basis::ad_rgb, 0.0225, -0.047},
                                               {Basis::ad_ycocg, 0.0225, -0.047},
                                               {Basis::ad_srbf, 0.0356, -0.052},
                                               {Basis::ad_srbf_nonnegative, 0.0612, 0.0}}) {
        const Fitter fitter(basis, 32);
        const CubeMap fitted = fitter.expand(fitter.fit(truth));
        // The reference's cubic patch does not keep the mean apart.
        const bool is_patch = basis == Basis::ad_rgb || basis == Basis::ad_ycocg;
        EXPECT_NEAR(error_of(fitted, truth).rmse, rmse, is_patch ? 1e-3 : 2e-4) << int(basis);
        EXPECT_NEAR(error_of(fitted, truth).minimum, minimum, is_patch ? 6e-3 : 1e-3) << int(basis);
        EXPECT_NEAR(error_of(truth, fitted).mean, 0.25, 2e-4) << int(basis);
    }
}

TEST(Fits, AConstantComesBackInEveryBasis) {
    const PrefilteredMaps maps = prefilter({8, [](const Vec3&) { return Rgb(2, 1, 0.3F); }}, 8);
    const CubeMap truth(8, std::vector(6 * 64, Rgbf(2, 1, 0.3F)));
    for (size_t basis = 0; basis < basis_names.size(); ++basis) {
        const Fitter fitter(Basis(basis), 8);
        for (const CubeMap& cube :
             {maps.multiple_scattering.front(), maps.diffuse.back(), maps.specular[1]})
            EXPECT_LT(error_of(fitter.expand(fitter.fit(cube)), truth).rmse, 1e-3)
                << basis_names[basis];
    }
}

TEST(Dds, OpenImageIoDecodesOurBlocks) {
    const Workspace workspace;
    // From smooth to steep, which takes each of the four modes.
    for (const float steepness : {0.0005F, 0.02F, 0.3F, 1.5F}) {
        std::vector<Rgbf> texels(64);
        for (int texel = 0; texel < 64; ++texel)
            texels[texel] = Rgbf(1.1F, 0.55F, 0.275F) * std::exp2(steepness * float(texel % 8 - 4));
        std::string file = dds_cube_header(8, 1, 1);
        file.replace(112, 4, 4, '\0').replace(136, 4, 4, '\0');  // One face, and not a cube.
        const StoredImage read =
            read_stored_image(workspace.write("a.dds", file + encode_bc6h(texels, 8)));
        for (size_t texel = 0; texel < texels.size(); ++texel)
            EXPECT_NEAR(read.floats.at(texel * read.channels + 2) / texels[texel].b, 1,
                        0.002 + 0.1 * steepness)
                << steepness;
    }
}

std::string ball_in(const std::string& integrator, const std::string& sky,
                    const std::string& material) {
    return integrator + sky + shape("sphere", material) +
           plugin("sensor", "orthographic",
                  to_world("<lookat origin='0,0,5' target='0,0,0' up='0,1,0'/>") + film(16, 16) +
                      plugin("sampler", "sobol", integer("sample_count", 256)));
}

std::string split_sum(const std::string& body = "") {
    return plugin("integrator", "split_sum", body);
}

double largest_gap(const Image& a, const Image& b) {
    double gap = 0;
    for (size_t pixel = 0; pixel < a.window.pixel_count(); ++pixel) {
        const double radius = std::hypot(int(pixel % 16) - 7.5, int(pixel / 16) - 7.5) / 8;
        if (radius < 0.9)
            gap =
                std::max<double>(gap, max_channel(square(color_at(a, pixel) - color_at(b, pixel))));
    }
    return std::sqrt(gap);
}

TEST(SplitSum, MatchesThePathTracerInAFurnace) {
    const Workspace workspace;
    const auto gap = [&](const std::string& material, const std::string& body = "") {
        return largest_gap(
            render_image(workspace.load(ball_in(split_sum(body), emitter("constant"), material))),
            render_image(workspace.load(ball_in(path_tracer(), emitter("constant"), material))));
    };
    for (const double roughness : {0.0, 0.5, 1.0}) {
        const std::string gold = number("roughness", roughness) + rgb("f0", "0.96, 0.77, 0.37") +
                                 rgb("edgetint", "1, 0.98, 0.73");
        EXPECT_LT(gap(bsdf("kulla_conty", gold + number("albedo", 0))), 0.05);
        EXPECT_LT(gap(bsdf("kulla_conty", gold + number("albedo", 0)), text("specular", "sampled")),
                  0.05);
        for (const char* coupling : {"exact", "imageworks", "edgetint"})
            EXPECT_LT(
                gap(bsdf("kulla_conty", gold + number("albedo", 1) + text("coupling", coupling)),
                    text("basis", "ad_ycocg")),
                0.05)
                << coupling;
    }
    for (const std::string& other : {bsdf("diffuse"), bsdf("conductor", text("material", "Au")),
                                     bsdf("twosided", bsdf("roughplastic")), bsdf("al_surface"),
                                     bsdf("mask", bsdf("kulla_conty"))})
        EXPECT_LT(gap(other), 0.1) << other;
}

TEST(SplitSum, ABakeLightsAsTheEnvironmentDoes) {
    const Workspace workspace;
    std::vector<float> sky(512);
    for (int texel = 0; texel < 512; ++texel) sky[texel] = texel % 32 < 8 && texel < 256 ? 3 : 0.1F;
    workspace.write_exr("sky.exr", 32, 16, sky);
    ASSERT_EQ(run_scrim(workspace, "bake sky.exr -o baked").status, 0);
    EXPECT_THAT(read_file(workspace.path("baked/report.json")),
                HasSubstr("\"basis\": \"ad_srbf_nonnegative\""));
    EXPECT_EQ(read_file(workspace.path("baked/matte.dds")).size(), 148 + 192 * 1024);

    const std::string turned =
        emitter("envmap", text("filename", "sky.exr") + number("scale", 0.5) +
                              to_world("<rotate y='1' angle='-100'/>"));
    const auto picture = [&](const std::string& integrator) {
        return render_image(workspace.load(
            ball_in(integrator, turned, bsdf("kulla_conty", number("roughness", 0.8)))));
    };
    const Image baked = picture(split_sum(text("bake", "baked")));
    EXPECT_LT(largest_gap(baked, picture(split_sum())), 0.003);
    EXPECT_LT(largest_gap(baked, picture(path_tracer())), 0.04);
    EXPECT_LT(largest_gap(baked, picture(split_sum(text("bake", "baked") + text("basis", "sh5")))),
              0.01);

    EXPECT_THAT(
        workspace.messages(ball_in(split_sum(text("bake", "baked")), emitter("constant"), "")),
        HasSubstr("another image"));
    workspace.write("baked/bake.json", R"({"version": 1})");
    EXPECT_THAT(workspace.messages(ball_in(split_sum(text("bake", "baked")), turned, "")),
                HasSubstr("not a whole bake"));
}

TEST(BakeCommand, NamesWhatIsWrongWithAnImage) {
    const Workspace workspace;
    workspace.write_exr("square.exr", 4, 4, std::vector(16, 1.F));
    EXPECT_THAT(run_scrim(workspace, "bake square.exr -o out").errors, HasSubstr("twice as wide"));
    workspace.write_exr("broken.exr", 2, 1, {1, NAN});
    EXPECT_THAT(run_scrim(workspace, "bake broken.exr -o out").errors,
                HasSubstr("NaN or an infinity at pixel 1, 0"));
}

TEST(LookdevCommand, ShowsTwoIntegratorsAndTheirDifference) {
    const Workspace workspace;
    ASSERT_EQ(run_scrim(workspace,
                        "lookdev --integrator path,split_sum --env overcast --res 32x24 --spp 4 "
                        "--strict -o out.exr")
                  .status,
              0);
    const Image sheet = read_exr(workspace.path("out.exr"));
    const auto middle = [&](int column) {
        return sheet.pixel(29 * sheet.window.width + 19 + 35 * column)[0];
    };
    EXPECT_NEAR(middle(2), std::abs(middle(0) - middle(1)), 1e-3);
}

}  // namespace
}  // namespace scrim
