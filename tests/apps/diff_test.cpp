#include <gmock/gmock.h>

#include <filesystem>
#include <random>

#include "apps/diff/comparison.h"
#include "core/image/formats.h"
#include "tests/support/program.h"

namespace scrim {
namespace {

using testing::HasSubstr;
using testing::Not;

constexpr Window whole_frame{0, 0, 64, 48};

/// Grey, with noise that is skewed like a render's, its variance estimated from eight runs, and one
/// more layer. `level` is the true value by place.
Image noisy_image(unsigned seed, const std::function<float(int x, int y)>& level) {
    std::mt19937 random(seed);
    std::gamma_distribution<float> run_mean(8, 0.125F);
    Image image{whole_frame,
                whole_frame,
                {"R", "G", "B", "variance.R", "variance.G", "variance.B", "sss.R"}};
    for (int pixel = 0; pixel < int(whole_frame.pixel_count()); ++pixel) {
        Estimate estimate;
        for (int run = 0; run < 8; ++run)
            estimate.add(level(pixel % 64, pixel / 64) * run_mean(random));
        image.values.insert(image.values.end(), 3, float(estimate.mean()));
        image.values.insert(image.values.end(), 3, float(square(estimate.standard_error())));
        image.values.push_back(run_mean(random));
    }
    return image;
}

Image even_image(unsigned seed, float level = 0.5F) {
    return noisy_image(seed, [=](int, int) { return level; });
}

Comparison compared(const Image& a, const Image& b, const ComparisonOptions& options = {}) {
    return compare(Picture("a", a), Picture("b", b), options);
}

Image flat_image(float value, int side = 8) {
    const Window window{0, 0, side, side};
    return {window, window, {"R", "G", "B"}, std::vector(3 * window.pixel_count(), value)};
}

TEST(Diff, NoiseAloneIsTheSame) {
    for (unsigned seed = 0; seed < 40; ++seed)
        EXPECT_TRUE(compared(even_image(seed), even_image(seed + 100)).is_same());
}

TEST(Diff, FindsAFaintChangeOverTheWholeImage) {
    // The mean's standard error is 0.125 * sqrt(2 / 3072), or 0.32%.
    EXPECT_FALSE(compared(even_image(1), even_image(2, 0.5F * 1.035F)).is_same());
}

TEST(Diff, SaysWhereAPatchIs) {
    const auto patched = [](int x, int y) {
        return x >= 22 && x < 30 && y >= 10 && y < 18 ? 0.7F : 0.5F;
    };
    const Comparison comparison = compared(even_image(1), noisy_image(2, patched));
    ASSERT_FALSE(comparison.is_same());
    EXPECT_EQ(comparison.beauty()->changes.front().region, (Window{22, 10, 8, 8}));
}

TEST(Diff, PointsAtOneHotPixel) {
    Image test = even_image(2);
    test.pixel(64 * 40 + 20)[0] = 1000;
    EXPECT_EQ(compared(even_image(1), test).beauty()->changes.at(0).region, (Window{20, 40, 1, 1}));
}

TEST(Diff, FindsAFinePatternWithTheSameMean) {
    const auto checked = [](int x, int y) { return (x + y) % 2 == 0 ? 0.75F : 0.25F; };
    EXPECT_FALSE(compared(even_image(1), noisy_image(2, checked)).is_same());
}

TEST(Diff, FindsAChangeInALayerWithNoVariance) {
    Image test = even_image(2);
    for (size_t pixel = 0; pixel < whole_frame.pixel_count(); ++pixel) test.pixel(pixel)[6] *= 1.1F;
    const Comparison comparison = compared(even_image(1), test);
    EXPECT_TRUE(comparison.beauty()->changes.empty());
    EXPECT_FALSE(comparison.is_same());
    EXPECT_TRUE(compared(even_image(1), test, {.layers = "beauty"}).is_same());
}

TEST(Diff, MeasuresHaveTheirClosedForms) {
    const auto [rmse, relative_mse, psnr] =
        compared(flat_image(0.3F), flat_image(0.4F)).beauty()->measures;
    EXPECT_NEAR(rmse, 0.1, 1e-6);
    EXPECT_NEAR(relative_mse, 0.01 / (0.09 + 0.01), 1e-6);
    EXPECT_NEAR(psnr, 20, 1e-4);
}

TEST(Diff, FlipOfFlatGreysFollowsTheirLightness) {
    const double lightness_step = 116 * (std::cbrt(0.4) - std::cbrt(0.3));
    const double green_to_blue = 41.276;  // The paper's largest distance.
    EXPECT_NEAR(compared(flat_image(0.3F), flat_image(0.4F)).flip_ldr,
                std::pow(lightness_step, 0.7) / green_to_blue * 0.95 / 0.4, 1e-3);
}

TEST(Diff, FlipOfABlackReferenceIsFinite) {
    const double flip = compared(flat_image(0), flat_image(0.5F)).flip;
    EXPECT_TRUE(flip > 0.5 && flip <= 1) << flip;
}

TEST(Diff, ThresholdsAndBits) {
    EXPECT_TRUE(compared(flat_image(0.5F), flat_image(0.504F)).is_same());
    EXPECT_FALSE(compared(flat_image(0.5F), flat_image(0.51F)).is_same());
    EXPECT_TRUE(compared(flat_image(0.5F), flat_image(0.51F), {.threshold = 0.05F}).is_same());
    EXPECT_TRUE(compared(flat_image(0.5F), flat_image(0.5F), {.is_exact = true}).is_same());
    EXPECT_FALSE(
        compared(flat_image(0.5F), flat_image(std::nextafter(0.5F, 1.F)), {.is_exact = true})
            .is_same());
}

TEST(Diff, BrokenImagesNeverPass) {
    const auto faults = [](const Image& a, const Image& b) {
        EXPECT_FALSE(compared(a, b, {.is_exact = true}).is_same());
        EXPECT_FALSE(compared(b, a).is_same());
        return compared(a, b).faults.at(0);
    };
    EXPECT_THAT(faults(flat_image(NAN), flat_image(NAN)), HasSubstr("NaN"));
    EXPECT_THAT(faults(flat_image(0), flat_image(0, 4)), HasSubstr("8x8, and the test 4x4"));
    Image test = even_image(1);
    test.pixel(64 * 5 + 3)[4] = infinity;
    EXPECT_THAT(faults(even_image(1), test), HasSubstr("\"variance\", first at 3,5"));
    test = even_image(1);
    test.channels.back() = "refraction.R";
    EXPECT_THAT(faults(even_image(1), test), HasSubstr("has no layer"));
}

std::string lit_ball(double albedo = 0.5) {
    return path_tracer(4) + camera_at("0,0,5", 30) + emitter("constant") +
           shape("sphere", bsdf("diffuse", number("reflectance", albedo))) +
           shape("sphere", to_world("<translate x='1' y='1'/>") + bsdf("roughconductor"));
}

TEST(DiffCommand, TellsSeedsFromChangesInEveryLayer) {
    const Workspace workspace;
    const auto render = [&](double albedo, const std::string& flags) {
        workspace.write_scene(lit_ball(albedo));
        ASSERT_EQ(run_scrim(workspace, "scene.xml --res 48x48 --aov all " + flags).status, 0);
    };
    render(0.5, "-o a.exr");
    render(0.5, "-o b.exr --seed 1");
    render(0.5, "-o few.exr --seed 2 --spp 4");
    render(0.51, "-o c.exr --seed 3");
    EXPECT_EQ(run_scrim(workspace, "diff a.exr b.exr").status, 0);
    EXPECT_EQ(run_scrim(workspace, "diff a.exr few.exr").status, 0);
    EXPECT_EQ(run_scrim(workspace, "diff a.exr b.exr --exact").status, 1);
    EXPECT_EQ(run_scrim(workspace, "diff a.exr c.exr --json d.json").status, 1);
    EXPECT_THAT(read_file(workspace.path("d.json")), HasSubstr("\"same\": false"));
    EXPECT_EQ(run_scrim(workspace, "diff a.exr none.exr").status, 2);
    EXPECT_THAT(run_scrim(workspace, "diff a.exr b.exr --json a.exr").errors,
                HasSubstr("reads this file"));
}

TEST(DiffCommand, SaysWhenItFallsBackOnThresholds) {
    const Workspace workspace;
    workspace.write_scene(lit_ball());
    run_scrim(workspace, "scene.xml -o a.png --preview a.exr");
    const Outcome outcome = run_scrim(workspace, "diff a.png a.png");
    EXPECT_EQ(outcome.status, 0);
    EXPECT_THAT(outcome.errors, HasSubstr("--aov variance"));
    EXPECT_EQ(run_scrim(workspace, "diff a.png a.exr").status, 2);
}

TEST(TestCommand, FailsUntilUpdatedAndThenOnlyOnChange) {
    const Workspace workspace;
    workspace.write("part.xml", "<scene version='3.0.0'>" + bsdf("diffuse") + "</scene>");
    workspace.write_scene(lit_ball());
    const Outcome missing = run_scrim(workspace, "test .");
    EXPECT_EQ(missing.status, 1);
    EXPECT_THAT(missing.output, HasSubstr("--update"));
    EXPECT_THAT(missing.output, Not(HasSubstr("part.xml")));

    EXPECT_EQ(run_scrim(workspace, "test . --update").status, 0);
    EXPECT_EQ(run_scrim(workspace, "test . --exact --junit results.xml").status, 0);
    EXPECT_EQ(run_scrim(workspace, "test . --seed 5").status, 0);
    EXPECT_THAT(run_scrim(workspace, "test . --spp 1").errors, HasSubstr("so few samples"));
    workspace.write_scene(lit_ball(0.7));
    EXPECT_EQ(run_scrim(workspace, "test . --junit results.xml").status, 1);
    EXPECT_THAT(read_file(workspace.path("results.xml")), HasSubstr("tests=\"1\" failures=\"1\""));
    EXPECT_EQ(run_scrim(workspace, "test . --skip 'sc*'").status, 2);
    EXPECT_EQ(run_scrim(workspace, "test . --junit scene.reference.exr").status, 2);
}

TEST(TestCommand, ABrokenSceneIsAnErrorAndTheRestStillRun) {
    const Workspace workspace;
    workspace.write("<a&\x01\xff>.xml", "<scene");
    workspace.write_scene(lit_ball());
    EXPECT_EQ(run_scrim(workspace, "test . --update --references kept/here --junit j.xml").status,
              2);
    EXPECT_TRUE(std::filesystem::exists(workspace.path("kept/here/scene.reference.exr")));
    EXPECT_THAT(read_file(workspace.path("j.xml")), HasSubstr("name=\"&#60;a&#38;??&#62;.xml\""));
    EXPECT_EQ(run_scrim(workspace, "test kept").status, 2);
}

}  // namespace
}  // namespace scrim
