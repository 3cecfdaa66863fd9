// Tilted normals keep their light.
#include "bsdf/materials/albedo_scaling.h"
#include "core/sampling/warp.h"
#include "tests/support/battery.h"
#include "tests/support/blocks.h"
#include "tests/support/texture_probe.h"

namespace scrim {
namespace {

/// A normal map that leans the same way everywhere.
std::string leaning(const std::string& name, float degrees, float turns = 0.07F) {
    const Vec3 normal =
        spherical_direction(std::sin(radians(degrees)), std::cos(radians(degrees)), turns);
    const auto code = [](Float part) { return format_number(0.5F + 0.5F * part[0]) + " "; };
    return input(name, "scale", rgb("value", code(normal.x) + code(normal.y) + code(normal.z)));
}

std::string white_lobes(double roughness, double metallic, const std::string& more) {
    return bsdf("three_lobe", rgb("color", "1") + number("roughness", roughness) +
                                  number("metallic", metallic) + more);
}

const std::string white_kulla_conty =
    bsdf("kulla_conty", rgb("albedo", "1") + number("roughness", 0.5));

std::vector<std::string> white_materials(const std::string& bump) {
    const std::string white_metal = white_base + text("specular1_fresnel_mode", "metallic") +
                                    rgb("specular1_reflectivity", "0.99");
    const std::string conserving = flag("conserve_energy", true);
    return {al_surface(white_metal + number("specular1_roughness", 0) + bump),
            al_surface(white_metal + number("specular1_roughness", 0.6) + bump),
            al_surface(white_base + no_coat + bump),
            al_surface(white_base + coat(1, 0, 1.5) + coat(2, 0.5, 2) + bump),
            al_surface(clear_glass + coat(1, 0, 1.5) + bump),
            al_surface(clear_glass + coat(1, 0.4, 1.5) + bump),
            bsdf("openpbr", rgb("base_color", "1") + number("base_metalness", 0.4) +
                                number("transmission_weight", 0.4) + number("coat_weight", 0.6) +
                                number("fuzz_weight", 0.5) + bump),
            white_lobes(0.2, 1, bump),
            white_lobes(0.3, 0, conserving + number("transmission", 0.5) + bump),
            bsdf("three_lobe_stack",
                 white_lobes(0.1, 1, bump) +
                     white_lobes(0.2, 0,
                                 conserving + text("mode", "coat") + number("transmission", 1)))};
}

INSTANTIATE_TEST_SUITE_P(
    Tilted, Battery,
    testing::Values(BatteryCase{"Glass",
                                al_surface(clear_glass + coat(1, 0.8, 1.5) +
                                           leaning("normal_map", 25)),
                                false, 1.5F, 0.005},
                    BatteryCase{"Twice",
                                bsdf("normalmap",
                                     leaning("normals", 20, 0.3F) +
                                         al_surface(coat(1, 0.6, 1.5) + leaning("normal_map", 30))),
                                false}),
    battery_case_name);

TEST(TiltedNormals, LoseNoLightFromAnyView) {
    for (const float degrees : {12.F, 75.F}) {
        std::vector<std::string> materials = white_materials(leaning("normal_map", degrees));
        materials.push_back(bsdf("normalmap", leaning("normals", degrees) + white_kulla_conty));
        for (const std::string& xml : materials) {
            const auto [least, most] = albedo_range(xml, {1, 0.3F, 0.05F, -0.6F}, {0.4F, 3.3F});
            EXPECT_GT(least, 0.99) << xml;
            EXPECT_LT(most, 1.01) << xml;
        }
    }
}

TEST(TiltedNormals, SendNoLightThroughTheSurfaceAndFadeTowardsIt) {
    const MaterialPtr material =
        Workspace().material(al_surface(white_base + no_coat + leaning("normal_map", 15, 0)));
    const LobeStack lobes = lobes_of(*material, {0, 0, 1});
    const auto lit_from = [&](float degrees) {
        const Vec3 to_light(std::cos(radians(degrees)), 0, std::sin(radians(degrees)));
        return pi * lobes.evaluate(to_light).bsdf_cos.r[0];
    };
    EXPECT_EQ(lit_from(-1), 0);
    EXPECT_EQ(lit_from(181), 0);
    // At most four times as steep as Lambert's law, and with no step.
    for (int degrees = 0; degrees < 180; ++degrees)
        EXPECT_NEAR(lit_from(float(degrees + 1)), lit_from(float(degrees)), 4 * radians(1))
            << degrees;
    for (const float degrees : {40.F, 75.F, 140.F})
        EXPECT_NEAR(lit_from(degrees), std::sin(radians(degrees + 15)), 0.012) << degrees;
}

TEST(TiltedNormals, DoNotMakeASteepDiffuseSlopeGlow) {
    const LobeStack lobes = lobes_of(
        *Workspace().material(al_surface(white_base + no_coat + leaning("normal_map", 55, 0))),
        {0, 0, 1});
    for (int degrees = 0; degrees < 90; ++degrees) {
        const auto [sin, cos] = sin_cos(radians(float(degrees)));
        EXPECT_LT(pi * lobes.evaluate({cos, 0, sin}).bsdf_cos.r[0], 1.4) << degrees;
    }
}

TEST(TiltedNormals, LightPathsRetraceTheCamerasThroughGlassOnAMesh) {
    const MaterialPtr material =
        Workspace().material(al_surface(clear_glass + coat(1, 0, 1.5) + leaning("normal_map", 30)));
    Surface face = any_point({0, 0, 1}).surface;
    face.normal = {0, 0.28F, 0.96F};
    const auto sample = [&](const Vec3& from, float u, const ShadingContext& shading) {
        LobeStack lobes;
        material->add_lobes(SurfacePoint::seen_from(from, face, shading), lobes);
        return lobes.sample({u, 0, 0});
    };
    Random random(1);
    for (int drawn = 0; drawn < 1024; drawn += lane_count) {
        const Vec3 to_viewer = square_to_sphere(random.next3().xy());
        for (const float u : {0.F, almost_one}) {
            const BsdfSample out = sample(to_viewer, u, {});
            const Mask crosses = dot(out.to_light, face.normal) * dot(to_viewer, face.normal) < 0;
            EXPECT_TRUE(all(crosses ^ out.is(LobeLabel::specular)));
            const Vec3 back = sample(out.to_light, u, {.is_on_light_path = true}).to_light;
            // Only the most grazing views meet another normal.
            EXPECT_TRUE(all((length(back - to_viewer) < 2e-3F) | (abs(to_viewer.z) < 0.08F)));
        }
    }
}

TEST(TiltedNormals, LightPathsCarryAsMuchLightAsTheCameras) {
    const MaterialPtr material =
        Workspace().material(al_surface(clear_glass + coat(1, 0, 1.5) + leaning("normal_map", 30)));
    const ShadingContext from_light{.is_on_light_path = true};
    // Under an even sky, to a sensor that favours one side.
    const auto response = [](const Vec3& view) { return abs(view.z) * square(1 + view.x); };
    constexpr int samples = 1 << 17;
    Estimate seen, sent;
    LobeStack lobes;
    for (int first = 0; first < samples; first += lane_count) {
        const Vec3 u = lattice_point(lane_index() + first, samples);
        const Vec3 start = square_to_sphere(u.xy());
        seen.add_lanes(lobes_of(*material, start).sample({u.z, 0, 0}).weight.r * response(start));
        lobes.clear();
        material->add_lobes(SurfacePoint::seen_from(start, any_point(start).surface, from_light),
                            lobes);
        const BsdfSample bounce = lobes.sample({u.z, 0, 0});
        sent.add_lanes(lobes.adjoint_weight(bounce, start, true).r * response(bounce.to_light));
    }
    EXPECT_NEAR(sent.mean() / seen.mean(), 1, 0.005);
}

TEST(TiltedNormals, LeaveACutOutsRaysStraight) {
    const MaterialPtr material = Workspace().material(
        bsdf("normalmap", leaning("normals", 40) + al_surface(rgb("opacity", "0"))));
    const Vec3 to_viewer = direction_at(0.2F);
    EXPECT_LT(length(lobes_of(*material, to_viewer).sample({0.5F, 0, 0}).to_light + to_viewer)[0],
              1e-4);
}

TEST(TiltedNormals, ShadowAsInMitsubaAroundItsMaterialsOrOnRequest) {
    const std::string normals = leaning("normals", 60);
    const std::string unsoftened = flag("use_shadowing_function", false);
    // A plane that leans by 60 degrees sees three quarters of the sky.
    for (const std::string& inner : {grey_paint(1), al_surface(white_base + no_coat)})
        EXPECT_NEAR(albedo_range(bsdf("normalmap", normals + unsoftened + inner), {1}).first, 0.75,
                    1e-3);
    EXPECT_LT(albedo_range(bsdf("normalmap", normals + grey_paint(1)), {1}).first, 0.75);
}

const std::string steep_bump =
    number("bump_scale", 0.03) +
    input("bump", "al_fractal",
          number("frequency", 12) + integer("octaves", 1) + flag("rmp_clamp_enable", false));

/// A quarter of a unit ball, in pixels that are small enough to show the bump.
PictureEstimate in_furnace(const std::string& ball, const Workspace& workspace = {},
                           int max_depth = -1) {
    const std::string camera = plugin(
        "sensor", "orthographic",
        to_world("<scale value='0.5'/><lookat origin='0.5,0.5,4' target='0.5,0.5,0' up='0,1,0'/>") +
            film(24, 24) + plugin("sampler", "sobol", integer("sample_count", 8)));
    return PictureEstimate(workspace.load(path_tracer(max_depth) + camera + unit_sky + ball),
                           render_image)
        .averaged();
}

TEST(Bump, WhiteBallsVanishInAFurnace) {
    std::vector<std::string> materials = white_materials(steep_bump);
    materials.push_back(al_surface(white_base + number("sss_mix", 1) + steep_bump));
    for (const std::string& material : materials)
        EXPECT_TRUE(in_furnace(shape("sphere", material)).agrees_with(1, 0.005)) << material;
}

TEST(Bump, GlassTrapsNoRays) {
    const std::string glass = al_surface(clear_glass + coat(1, 0, 1.5) + steep_bump);
    EXPECT_GT(in_furnace(shape("sphere", glass), {}, 64).mean(), 0.995);
}

TEST(Bump, GlassVanishesOnACoarseSmoothMeshToo) {
    const Workspace workspace;
    workspace.write("icosahedron.obj",
                    "v -.53 .85 0\nv .53 .85 0\nv -.53 -.85 0\nv .53 -.85 0\nv 0 -.53 .85\n"
                    "v 0 .53 .85\nv 0 -.53 -.85\nv 0 .53 -.85\nv .85 0 -.53\nv .85 0 .53\n"
                    "v -.85 0 -.53\nv -.85 0 .53\n"
                    "f 1 12 6\nf 1 6 2\nf 1 2 8\nf 1 8 11\nf 1 11 12\nf 2 6 10\nf 6 12 5\n"
                    "f 12 11 3\nf 11 8 7\nf 8 2 9\nf 4 10 5\nf 4 5 3\nf 4 3 7\nf 4 7 9\n"
                    "f 4 9 10\nf 5 10 6\nf 3 5 12\nf 7 3 11\nf 9 7 8\nf 10 9 2\n");
    for (const double roughness : {0.0, 0.4}) {
        const std::string glass = al_surface(clear_glass + coat(1, roughness, 1.5) + steep_bump);
        EXPECT_TRUE(in_furnace(shape("obj", text("filename", "icosahedron.obj") + glass), workspace)
                        .agrees_with(1, 0.01))
            << roughness;
    }
}

}  // namespace
}  // namespace scrim
