#include "core/io/archive.h"
#include "integrator/aov/aov_layout.h"
#include "integrator/aov/develop.h"
#include "integrator/frame/render.h"
#include "tests/support/blocks.h"

namespace scrim {
namespace {

TEST(Film, MillionsOfSamplesLoseNoPrecision) {
    Shot shot = Workspace().load(path_tracer(-1, text("aovs", "light_groups")) +
                                 plugin("sensor", "perspective", film(1, 1)) +
                                 emitter("constant", rgb("radiance", "0.1, 0.7, 33.3")));
    shot.sensor.sampler.samples_per_pixel = 1 << 22;
    const Image image = develop_all(render(shot).film, shot);
    const std::array truth{0.1F, 0.7F, 33.3F};
    ASSERT_EQ(image.values.size(), 6);
    for (size_t index = 0; index < 6; ++index)
        EXPECT_NEAR(image.values[index] / truth[index % 3], 1, 2e-6);
}

TEST(Schedule, CoversTheLargestSampleCountWithoutListingIt) {
    SamplerSettings sampler;
    sampler.samples_per_pixel = std::numeric_limits<int>::max();
    const std::optional<Pass> last =
        pass_after({{sampler.samples_per_pixel - 100, 64}}, sampler, Training::done);
    ASSERT_TRUE(last);
    EXPECT_EQ(last->samples.end(), sampler.samples_per_pixel);
    EXPECT_FALSE(pass_after(*last, sampler, Training::done));
}

Shot two_balls_under(const std::string& filter) {
    const std::string eye = to_world("<lookat origin='0,0,5' target='0,0,0' up='0,1,0'/>");
    return Workspace().load(
        path_tracer(2, text("aovs", "cryptomatte, id_1")) + noon_sun +
        plugin("sensor", "perspective",
               number("fov", 40) + eye + film(16, 16, filter, text("pixel_format", "rgba")) +
                   plugin("sampler", "independent", integer("sample_count", 128))) +
        shape("sphere", rgb("id_1", "1")) +
        shape("sphere", rgb("id_1", "1") + "<point name='center' x='1' z='-1'/>"));
}

/// The most by which the sum of the object mattes differs from alpha.
float worst_matte_error(const Image& image) {
    float worst = 0;
    for (size_t pixel = 0; pixel < image.window.pixel_count(); ++pixel) {
        const auto value = [&](const std::string& name) {
            return image.pixel(pixel)[image.find_channel(name).value()];
        };
        const float first = value("CryptoObject00.g"), second = value("CryptoObject00.a");
        EXPECT_TRUE(second >= 0 && first >= second && first <= 1);
        EXPECT_NEAR(value("id_1.R"), value("A"), 1e-5);
        worst = std::max(worst, std::abs(first + second - value("A")));
    }
    return worst;
}

TEST(Cryptomatte, SumsToAlphaUnderEveryFilter) {
    for (const char* filter : {"box", "tent", "gaussian", "mitchell", "catmullrom", "lanczos"}) {
        const Shot shot = two_balls_under(filter);
        EXPECT_LT(worst_matte_error(develop_all(render(shot).film, shot)), 1e-5) << filter;
    }
}

TEST(Cryptomatte, ComesBackFromACheckpointWithOrWithoutItsNegativeLobes) {
    const Shot shot = two_balls_under("lanczos");
    FrameRender whole(shot, {});
    whole.run([] { return false; });
    Archive saved, tail;
    whole.archive(saved);
    Film(whole.film()).archive_negative_coverage(tail);
    const std::string bytes = std::move(saved).written();
    const auto restored = [&](size_t left_out) {
        FrameRender again(shot, {});
        Archive archive(std::string_view(bytes).substr(0, bytes.size() - left_out));
        again.archive(archive);
        return develop_all(again.film(), shot);
    };
    EXPECT_TRUE(restored(0).values == develop_all(whole.film(), shot).values);

    // The matte is then that of the positive lobe, which is a little softer than alpha.
    EXPECT_THAT(worst_matte_error(restored(std::move(tail).written().size())),
                testing::AllOf(testing::Gt(0.02), testing::Lt(0.25)));
}

}  // namespace
}  // namespace scrim
