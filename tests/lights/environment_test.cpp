// An environment map must draw directions with the density that it reports, and lose no light.
#include "core/image/formats.h"
#include "core/sampling/warp.h"
#include "lights/emitters/even_blocks.h"
#include "lights/emitters/panorama.h"
#include "tests/lights/rgb_estimate.h"
#include "tests/support/workspace.h"

namespace scrim {
namespace {

/// A blue sky over red ground, with a black wedge, and on the seam a sun that no half could hold.
Rgbf test_sky(int x, int y, int width, int height) {
    if (x == 0 && y == height / 4) return {9e4F, 7e4F, 4e4F};
    if (x > width / 2 && x < width * 3 / 4) return Rgbf(0);
    const float ripple = 300 + 200 * std::sin(float(x + 2 * y) / 5);
    return (y < height / 2 ? Rgbf(0.3F, 0.5F, 1) : Rgbf(0.2F, 0.1F, 0.01F)) * ripple;
}

std::vector<Rgbf> test_sky_texels(int width, int height) {
    std::vector<Rgbf> texels;
    texels.reserve(size_t(width) * height);
    for (int texel = 0; texel < width * height; ++texel)
        texels.push_back(test_sky(texel % width, texel / width, width, height));
    return texels;
}

TEST(Panorama, KeepsSixteenBitsOfATexelAtAnyBrightness) {
    for (const float scale : {1e-20F, 1.F, 65535.9F, 1e30F}) {
        const Rgbf color = Rgbf(0.3F, 1, 0.001F) * scale;
        const Rgb found = Panorama(Texels(1, 1, {color})).cell(0, 0).colors.bottom_right;
        EXPECT_NEAR(found.r[0], color.r, 0x1p-16 * scale);
        EXPECT_NEAR(found.g[0], color.g, 0x1p-16 * scale);
        EXPECT_NEAR(found.b[0], color.b, 0x1p-16 * scale);
    }
}

TEST(Panorama, PicksCellsWithTheDensityThatItReports) {
    constexpr int batches = 400'000 / lane_count;
    for (const auto& [width, height] : {std::pair(64, 32), {75, 23}, {5, 40}, {9, 1}}) {
        const Panorama map(Texels(width, height, test_sky_texels(width, height)));
        std::vector<double> observed(size_t(width) * map.cell_rows()), expected;
        for (int cell = 0; cell < int(observed.size()); ++cell) {
            expected.push_back(double(map.cell(cell % width, cell / width).mean_pdf[0]) * batches *
                               lane_count / double(observed.size()));
        }
        Random random(1);
        for (int batch = 0; batch < batches; ++batch) {
            const Panorama::Pick pick = map.pick(random.next3().xy());
            const Int cell = pick.row * width + pick.column;
            for_each_lane(true, [&](int lane) { ++observed.at(cell[lane]); });
        }
        EXPECT_TRUE(passes_chi_square(observed, expected)) << width << "x" << height;
    }
}

TEST(EvenBlocks, EachTouchesTheOneBefore) {
    const EvenBlocks blocks(32, 16, 1e-3, [](int x, int y) { return x < 16 ? 1 : x + 9 * y; });
    ASSERT_GT(blocks.all().size(), 20);
    EXPECT_EQ(blocks.all()[0].width, 16);
    for (size_t index = 1; index < blocks.all().size(); ++index) {
        const EvenBlock &a = blocks.all()[index - 1], &b = blocks.all()[index];
        EXPECT_LE(std::max(a.left, b.left), std::min(a.left + a.width, b.left + b.width));
        EXPECT_LE(std::max(a.top, b.top), std::min(a.top + a.height, b.top + b.height));
    }
}

TEST(EnvironmentMap, SamplesBringTheLightOfEachOctantWithTheDensityThatRaysSee) {
    constexpr int width = 50, height = 21, batches = 2'000'000 / lane_count;
    const Workspace workspace;
    const Window window{0, 0, width, height};
    Image image{window, window, {"R", "G", "B"}, {}};
    for (const auto& [r, g, b] : test_sky_texels(width, height))
        image.values.insert(image.values.end(), {r, g, b});
    write_exr(workspace.path("sky.exr"), image, Precision::single);
    const Shot shot = workspace.load(
        path_tracer() + camera_at("0,0,1", 1) +
        emitter("envmap", text("filename", "sky.exr") + to_world("<rotate x='1' angle='50'/>")));
    const Environment& sky = *shot.scene.lights().environment();

    // With the balance heuristic, as in a render, the sum is right only if the density is.
    std::array<RgbEstimate, 8> sampled, plain;
    int disagreements = 0;
    Random random(2);
    for (int batch = 0; batch < batches; ++batch) {
        const LightSample sample = sky.sample({0, 0, 0}, random.next3(), 0);
        const Float seen_pdf = sky.seen_along(sample.to_light).pdf;
        disagreements += count(abs(seen_pdf - sample.pdf) > 0.01F * sample.pdf);
        const Vec3 direction = square_to_sphere(random.next3().xy());
        const LightValue seen = sky.seen_along(direction);
        for (int octant = 0; octant < 8; ++octant) {
            const auto is_within = [&](const Vec3& v) {
                return octant ==
                       where(v.x > 0, Int(1)) + where(v.y > 0, Int(2)) + where(v.z > 0, Int(4));
            };
            const Rgb found = where(is_within(direction), seen.radiance);
            plain[octant].add(found / uniform_sphere_pdf);
            sampled[octant].add(found / (uniform_sphere_pdf + seen.pdf) +
                                where(is_within(sample.to_light), sample.weight) *
                                    (sample.pdf / (uniform_sphere_pdf + sample.pdf)));
        }
    }
    EXPECT_LT(disagreements, 1e-3 * batches * lane_count);  // Some round into the next cell.
    for (int octant = 0; octant < 8; ++octant)
        EXPECT_TRUE(sampled[octant].agrees_with(plain[octant], 0.15, 8)) << octant;
}

}  // namespace
}  // namespace scrim
