// `--noise` where light is rare.
#include <atomic>

#include "core/io/archive.h"
#include "integrator/frame/render.h"
#include "tests/support/blocks.h"

namespace scrim {
namespace {

/// Only bounces find the lamp behind the pane, one in 1 / `radius`². The floor shows 1 from it.
Shot floor_under_rare_light(double radius, const std::string& more, float level, int limit) {
    const std::string pane = bsdf("dielectric", number("int_ior", 1) + number("ext_ior", 1));
    const std::string lamp =
        shape("sphere", number("radius", radius) + "<point name='center' z='1'/>" +
                            emitter("area", number("radiance", 1 / square(radius))));
    Shot shot = Workspace().load(path_tracer(3, flag("learning", false) + text("caustics", "off")) +
                                 camera_at("0,0,0.4", 5) + sheet_at(0, grey_paint(1)) +
                                 sheet_at(0.5, pane) + lamp + more);
    shot.sensor.film.frame = shot.sensor.film.crop = {0, 0, 64, 32};
    shot.sensor.sampler.noise = level;
    shot.sensor.sampler.samples_per_pixel = limit;
    return shot;
}

double mean_red(const Image& image) {
    Estimate red;
    for (size_t pixel = 0; pixel < image.window.pixel_count(); ++pixel)
        red.add(image.pixel(pixel)[0]);
    return red.mean();
}

const std::string faint_fill =
    emitter("point", number("intensity", 0.001) + "<point name='position' z='0.3'/>");

TEST(Noise, NoLightYetIsNotClean) {
    // About 50 paths find the lamp in each 1,000 samples, so the mean has an error of 10%.
    for (const std::string& fill : {std::string(), faint_fill}) {
        for (const float level : {0.02F, 0.2F}) {
            const Shot shot = floor_under_rare_light(0.005, fill, level, 2048);
            const auto [film, counts] = render(shot);
            EXPECT_NEAR(mean_red(film.develop(FilmSettings::Channels::rgb, false)), 1, 0.35)
                << level << fill;
            EXPECT_GT(counts.samples, 0.9 * 2048 * 64 * 32) << level << fill;
            EXPECT_TRUE(counts.is_still_noisy);
        }
    }
}

TEST(Noise, WhatIsTrulyBlackOrEmptyIsSoonDone) {
    const auto samples_of = [](const std::string& body) {
        Shot shot = Workspace().load(path_tracer() + from_above + noon_sun + body);
        shot.sensor.sampler.noise = 0.02F;
        shot.sensor.sampler.samples_per_pixel = 1 << 16;
        const RenderCounts counts = render(shot).counts;
        EXPECT_FALSE(counts.is_still_noisy);
        return counts.samples / shot.sensor.film.crop.pixel_count();
    };
    EXPECT_EQ(samples_of(""), 128);
    EXPECT_EQ(samples_of(sheet_at(0, grey_paint(0))), 2048);
}

TEST(Noise, RegionsThatGoOnAfterARestResumeToTheSameBits) {
    const Shot shot = floor_under_rare_light(0.003, faint_fill, 0.05F, 512);
    std::string saved;
    for (bool is_done = false; !is_done;) {
        std::atomic<int> tiles = 0;
        FrameRender stretch(shot, {.on_tile = [&](const Film&, const Window&) { ++tiles; }});
        if (Archive archive(saved); !saved.empty()) stretch.archive(archive);
        is_done = stretch.run([&] { return tiles >= 5; });
        Archive archive;
        stretch.archive(archive);
        saved = std::move(archive).written();
    }
    FrameRender whole(shot, {});
    whole.run([] { return false; });
    Archive archive;
    whole.archive(archive);
    EXPECT_TRUE(saved == std::move(archive).written());
}

}  // namespace
}  // namespace scrim
