// Bump that is finer than a pixel becomes roughness.
#include "tests/support/blocks.h"
#include "tests/support/image_files.h"
#include "tests/support/texture_probe.h"

namespace scrim {
namespace {

/// The mean square of the slopes that are seen, and of those that are said to be lost.
double slope_variance(TextureProbe& texture, float footprint) {
    texture.width = footprint;
    Random random(1);
    Estimate variance;
    for (int drawn = 0; drawn < 1 << 13; drawn += lane_count) {
        const auto [gradient, lost] = texture.relief(random.next3() * 16);
        variance.add_lanes(square(gradient.x) + square(gradient.y) + lost);
    }
    return variance.mean();
}

/// The first footprint hides nothing.
void expect_keeps_its_slopes(TextureProbe texture, std::initializer_list<float> footprints,
                             double error, const std::string& name) {
    const double truth = slope_variance(texture, *footprints.begin());
    for (const float footprint : footprints) {
        EXPECT_NEAR(slope_variance(texture, footprint) / truth, 1, error) << name << footprint;
    }
}

const std::string signed_noise = flag("rmp_clamp_enable", false);

TEST(DistantBump, NoisesKnowTheSlopesThatTheyLose) {
    const std::string one = integer("octaves", 1), three = integer("octaves", 3);
    const std::string turbulent = flag("turbulent", true);
    for (const auto& [type, body] : std::vector<std::pair<std::string, std::string>>{
             {"al_fractal", one + signed_noise},
             {"al_fractal", three},
             {"al_fractal", three + turbulent + number("frequency", 2) + rgb("color2", "0.3")},
             {"al_fractal", one + signed_noise + number("distortion", 1)},
             {"al_flow_noise", one + signed_noise},
             {"al_flow_noise", three + signed_noise + number("advection", 0)},
             {"al_flow_noise", signed_noise},
             {"al_flow_noise", three + signed_noise + number("advection", 0.1)},
             {"al_cell_noise", one},
             {"al_cell_noise", three},
             {"al_gabor_noise", signed_noise},
             {"al_pattern", signed_noise},
             {"al_cache", input("input", "al_fractal", three + signed_noise)},
             {"scale", number("scale", 3) + input("value", "al_fractal", three + signed_noise)}})
        expect_keeps_its_slopes({type, body}, {0.03F, 0.3F, 0.75F, 5}, 0.2, type + body);
}

/// Waves that are 8 and 6 texels long, and the same in every tile of 96.
float ripple_at(float x, float y) {
    return std::sin(x * (2 * pi / 8)) + std::sin(y * (2 * pi / 6));
}

ExrFilePart ripple_heights() {
    return {96, 96, {"Y"}, [](size_t, int x, int y, int) { return ripple_at(float(x), float(y)); }};
}

const std::string mip_mapped = flag("raw", true) + text("filter_type", "trilinear");

TEST(DistantBump, AMipMapKnowsTheSlopesThatItLoses) {
    const Workspace workspace;
    write_exr_parts(workspace.path("rows.exr"), {ripple_heights()});
    write_exr_parts(workspace.path("tiles.exr"), {ripple_heights().tiled()});
    for (const std::string name : {"rows.exr", "tiles.exr"}) {
        const std::string file = text("filename", name) + mip_mapped;
        expect_keeps_its_slopes({"bitmap", file, workspace}, {0.005F, 0.02F, 0.03F, 0.1F, 2}, 0.2,
                                name);
        expect_keeps_its_slopes({"al_cache", input("input", "bitmap", file), workspace}, {0, 0.1F},
                                0.2, name);
    }
}

TEST(DistantBump, LeavesARampSmooth) {
    const Workspace workspace;
    write_exr_parts(workspace.path("ramp.exr"),
                    {{64, 64, {"Y"}, [](size_t, int x, int, int) { return float(x) / 64; }}});
    TextureProbe ramp("bitmap", text("filename", "ramp.exr") + mip_mapped, workspace);
    ramp.width = 0.1F;
    EXPECT_LT(ramp.relief({0.4F, 0.4F, 0}).lost_variance[0], 1e-6);
}

/// A ball under a sun from behind the camera, in rings about its highlight. Each has the mean of
/// the pixels in it, which for a fine frame are those within the pixels of the coarse one.
std::array<double, 3> highlight_rings(const Workspace& workspace, const std::string& material,
                                      int fineness) {
    constexpr int side = 12;
    const int pixels = side * fineness;
    const Image image = render_image(workspace.load(
        path_tracer(2, text("caustics", "off")) + noon_sun +
        shape("sphere", material + to_world("<rotate x='1' angle='90'/>")) +
        plugin("sensor", "orthographic",
               to_world("<scale value='0.36'/><lookat origin='0,0,4' target='0,0,0' up='0,1,0'/>") +
                   film(pixels, pixels) +
                   plugin("sampler", "sobol", integer("sample_count", fineness == 1 ? 64 : 1)))));
    std::array<double, 3> rings{};
    for (int pixel = 0; pixel < pixels * pixels; ++pixel) {
        const auto from_middle = [&](int place) {
            return std::abs(2 * (place / fineness) + 1 - side) / 4;
        };
        rings[std::max(from_middle(pixel % pixels), from_middle(pixel / pixels))] +=
            image.pixel(pixel)[0] / double(square(fineness));
    }
    return rings;
}

TEST(DistantBump, KeepsTheHighlightOfASupersampledBall) {
    const Workspace workspace;
    write_exr_parts(workspace.path("heights.exr"), {ripple_heights()});
    write_exr_parts(workspace.path("normals.exr"),
                    {{96, 96, {"R", "G", "B"}, [](size_t channel, int x, int y, int) {
                          const Vec3f normal = normalize(Vec3f(0.15F * ripple_at(float(x), 0),
                                                               0.15F * ripple_at(0, float(y)), 1));
                          return 0.5F + 0.5F * std::array{normal.x, normal.y, normal.z}[channel];
                      }}});
    const auto image = [](const std::string& name, const std::string& file) {
        return input(name, "bitmap",
                     text("filename", file) + mip_mapped +
                         "<transform name='to_uv'><scale x='24' y='12'/></transform>");
    };
    const std::string noise =
        input("bump", "al_fractal",
              number("frequency", 40) + integer("octaves", 2) + signed_noise) +
        number("bump_scale", 0.003);
    const auto plastic = [](const std::string& bump) {
        return al_surface(no_base + coat(1, 0.35, 1.5) + bump);
    };
    const auto metal = [](const std::string& bump) {
        return bsdf("three_lobe", number("metallic", 1) + number("roughness", 0) +
                                      number("reflection_size", 40) + bump);
    };
    for (const std::string& material :
         {plastic(noise), metal(noise),
          bsdf("openpbr", number("base_weight", 0) + number("specular_roughness", 0.35) + noise),
          plastic(image("bump", "heights.exr") + number("bump_scale", 0.0005)),
          plastic(image("normal_map", "normals.exr"))}) {
        const std::array<double, 3> far = highlight_rings(workspace, material, 1);
        const std::array<double, 3> near = highlight_rings(workspace, material, 24);
        // Slopes are not quite Gaussian. Without them the last ring of plastic would have a tenth.
        for (size_t ring = 0; ring < far.size(); ++ring)
            EXPECT_NEAR(far[ring] / near[ring], 1, 0.25) << ring << material;
    }
}

}  // namespace
}  // namespace scrim
