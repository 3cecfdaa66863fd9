// The statistical comparison, on real renders.
#include "apps/diff/comparison.h"
#include "integrator/aov/develop.h"
#include "integrator/frame/render.h"
#include "tests/support/blocks.h"

namespace scrim {
namespace {

const std::string sun_and_dim_sky =
    emitter("directional",
            "<vector name='direction' value='1,-1.5,-1'/>" + number("irradiance", 3)) +
    emitter("constant", number("radiance", 0.15));

Shot shot_with_variance(const std::string& body, int samples,
                        const std::string& filter = "gaussian") {
    const std::string eye = to_world("<lookat origin='0,0,8' target='0,0,0' up='0,1,0'/>");
    return Workspace().load(
        path_tracer(3, text("aovs", "variance")) + sun_and_dim_sky + body +
        plugin("sensor", "perspective",
               number("fov", 30) + eye + film(32, 48, filter) +
                   plugin("sampler", "independent", integer("sample_count", samples))));
}

Picture picture_of(Shot shot, uint32_t seed) {
    shot.sensor.sampler.seed = seed;
    return {"render", develop_all(render(shot).film, shot)};
}

/// Its two upright edges cut their pixels at places that differ from `step` to `step`.
std::string card(int step, const std::string& material) {
    return shape("rectangle", material + to_world("<scale x='" + std::to_string(1 + 0.0167 * step) +
                                                  "' y='9'/><translate x='0.008' />"));
}

// Along such an edge, all runs of a pixel's samples can err the same way.
TEST(Diff, StraightSilhouettesAndShadowsRaiseNoAlarm) {
    for (const int samples : {16, 32}) {
        for (int step = 0; step < 8; ++step) {
            const std::string wall = step % 2 == 0 ? "" : sheet_at(-0.5, grey_paint(0.5));
            const Shot shot = shot_with_variance(card(step, grey_paint(0.26)) + wall, samples);
            const Picture reference = picture_of(shot, 0);
            for (uint32_t seed = 1; seed <= 4; ++seed)
                EXPECT_TRUE(compare(reference, picture_of(shot, seed), {}).is_same())
                    << samples << " " << step << " " << seed;
        }
    }
}

TEST(Diff, NegativeLobesWithOneSampleRaiseNoAlarm) {
    for (const char* filter : {"mitchell", "catmullrom", "lanczos"}) {
        for (int step = 0; step < 4; ++step) {
            const Shot shot = shot_with_variance(
                card(2 * step, emitter("area", number("radiance", 3)) + grey_paint(0)), 24, filter);
            const Picture reference = picture_of(shot, 0);
            for (uint32_t seed = 1; seed <= 4; ++seed)
                EXPECT_TRUE(compare(reference, picture_of(shot, seed), {}).is_same())
                    << filter << " " << step << " " << seed;
        }
    }
}

TEST(Diff, FindsATextureThatLosesContrastButKeepsItsMean) {
    const auto checked = [](const std::string& light, const std::string& dark) {
        const std::string checks =
            "<texture type='checkerboard' name='reflectance'>" + rgb("color0", light) +
            rgb("color1", dark) +
            "<transform name='to_uv'><scale x='3' y='27'/></transform></texture>";
        return shot_with_variance(card(60, bsdf("diffuse", checks)), 64);
    };
    EXPECT_FALSE(
        compare(picture_of(checked("0.8", "0.1"), 0), picture_of(checked("0.6", "0.3"), 1), {})
            .is_same());
}

TEST(Diff, StillFindsAFaintChangeAndAMovedEdge) {
    const Picture reference = picture_of(shot_with_variance(card(0, grey_paint(0.8)), 64), 0);
    EXPECT_FALSE(
        compare(reference, picture_of(shot_with_variance(card(0, grey_paint(0.81)), 64), 1), {})
            .is_same());
    EXPECT_FALSE(
        compare(reference, picture_of(shot_with_variance(card(2, grey_paint(0.8)), 64), 1), {})
            .is_same());
}

}  // namespace
}  // namespace scrim
