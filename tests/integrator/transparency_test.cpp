// Holdouts, mattes, shadow catchers and glass on a transparent background.
#include "tests/support/al_xml.h"
#include "tests/support/still_life.h"

namespace scrim::still_life {
namespace {

const std::string unseen = hidden_from({"camera"});
const std::string studio = soft_box(unseen) + sky(unseen);
const std::string catches = flag("shadow_catcher", true), holds_out = flag("holdout", true);

TEST(Holdout, CutsAHoleAndIsThereForAllOtherRays) {
    const std::string close = camera_at("0,0,1.9", 5) + sky() + ground();
    const PictureEstimate hole = picture(close + ball(holds_out));
    EXPECT_TRUE(hole.agrees_with(0));
    EXPECT_TRUE(hole.channel("A").agrees_with(0));
    EXPECT_TRUE(
        picture(low_view() + sky() + ground() + ball(holds_out))
            .agrees_with(picture(low_view() + sky() + ground() + ball()), default_bias, 0.05));

    const std::string veil =
        shape("disk", at("0,0,1") + holds_out + bsdf("mask", number("opacity", 0.25) + chalk));
    const PictureEstimate veiled = picture(camera_at("0,0,1.9", 5) + sky() + veil);
    EXPECT_TRUE(veiled.agrees_with(0.75 * 0.5));
    EXPECT_TRUE(veiled.channel("A").agrees_with(0.75));
}

TEST(Holdout, AnAlMatteShowsItsColourAndAlpha) {
    const std::string matte =
        flag("aiEnableMatte", true) + rgb("aiMatteColor", "0.25") + number("aiMatteColorA", 0.5);
    for (const std::string& material :
         {al_surface(matte), bsdf("twosided", bsdf("al_layer", matte))}) {
        for (const std::string& integrator : {path_tracer(), plugin("integrator", "split_sum")}) {
            const PictureEstimate seen =
                picture(camera_at("0,0,1.9", 5, 4) + sky() + ball("", material), integrator);
            EXPECT_TRUE(seen.agrees_with(0.25));
            EXPECT_TRUE(seen.channel("A").agrees_with(0.5));
        }
    }
}

/// The first scene laid over the second, against the third.
testing::AssertionResult composites_to(const std::string& front, const std::string& back,
                                       const std::string& whole,
                                       const std::string& integrator = path_tracer(),
                                       double bias = 1e-3) {
    Shot behind = Workspace().load(integrator + back);
    const PictureEstimate composite(Workspace().load(integrator + front), [&](const Shot& shot) {
        behind.sensor.sampler.seed = 100 + shot.sensor.sampler.seed;
        Image image = render_image(shot);
        const Image under = render_image(behind);
        for (size_t pixel = 0; pixel < image.window.pixel_count(); ++pixel) {
            for (int channel = 0; channel < 3; ++channel)
                image.pixel(pixel)[channel] +=
                    (1 - image.pixel(pixel)[3]) * under.pixel(pixel)[channel];
        }
        return image;
    });
    return composite.agrees_with(picture(whole, integrator), bias, 0.019);
}

TEST(ShadowCatcher, OverTheFloorsOwnRenderIsTheFullRender) {
    const std::string stage = wide_view(64, 12) + studio;
    const std::string leaf = bsdf("mask", number("opacity", 0.5) + red);
    for (const auto& [floor, thing] : {std::pair(chalk, ball()),
                                       {steel, ball()},
                                       {chalk, ball("", bsdf("dielectric"))},
                                       {chalk, ball("", leaf)}})
        EXPECT_TRUE(composites_to(stage + ground(floor + catches) + thing, stage + ground(floor),
                                  stage + ground(floor) + thing))
            << floor << thing;
}

TEST(ShadowCatcher, HoldsACausticFromLightPaths) {
    const std::string stage =
        wide_view(64, 16) + sky(unseen) +
        emitter("point", "<point name='position' y='1' z='3'/>" + rgb("intensity", "10"));
    const std::string glass = ball("", bsdf("dielectric"));
    const auto wall = [](const std::string& controls) {
        return shape("rectangle",
                     to_world("<scale value='4'/><rotate x='1' angle='90'/><translate y='2.5'/>") +
                         red + controls);
    };
    EXPECT_TRUE(composites_to(stage + ground(chalk + catches) + wall(catches) + glass,
                              stage + ground() + wall(""), stage + ground() + wall("") + glass,
                              path_tracer(), 0.003));
}

TEST(ShadowCatcher, AloneIsExactlyTransparent) {
    const std::string wall = shape("cube", at("0,1,0.5", "0.5") + red + catches);
    const Image image = render_image(
        Workspace().load(path_tracer() + wide_view(4) + studio + ground(steel + catches) + wall));
    for (const float value : image.values) ASSERT_NEAR(value, 0, 1e-6);
}

/// A ball hides the square of its sine from the point under it.
TEST(ShadowCatcher, PutsTheShadowInAlphaAndBounceLightInColour) {
    const std::string stage = camera_at("0,0,0.05", 1) + sky(unseen) + ground(chalk + catches);
    const PictureEstimate dark =
        picture(stage + ball("", bsdf("diffuse", rgb("reflectance", "0"))));
    EXPECT_TRUE(dark.channel("A").agrees_with(square(0.6 / 0.7)));
    EXPECT_TRUE(dark.agrees_with(0));
    const PictureEstimate bounced = picture(stage + ball());
    EXPECT_TRUE(bounced.channel("A").agrees_with(square(0.6 / 0.7)));
    EXPECT_GT(bounced.channel("R").mean(), 5 * bounced.channel("B").mean());
}

TEST(ShadowCatcher, ItsLayersSumToTheBeauty) {
    const std::string tinted =
        emitter("point", "<point name='position' x='2' z='3'/>" + rgb("intensity", "9,3,1") +
                             text("light_group", "warm"));
    const Image image = render_with_layers(
        Workspace().load(path_tracer(-1, text("aovs", "light_groups")) + wide_view(8) + studio +
                         tinted + ground(chalk + catches) + ball()));
    for (size_t pixel = 0; pixel < image.window.pixel_count(); ++pixel)
        ASSERT_NEAR(value_at(image, pixel, "light_group_warm.G") +
                        value_at(image, pixel, "light_group_default.G"),
                    value_at(image, pixel, "G"), 1e-5);
}

const std::string see_through = path_tracer(-1, flag("transparent_glass", true));

/// A slab of index 1.5 reflects 2R / (1 + R) of what comes head-on.
TEST(TransparentGlass, ItsAlphaIsWhatDoesNotGoStraightThrough) {
    const std::string glass = number("int_ior", 1.5) + number("ext_ior", 1);
    const auto slab = [&](const std::string& more) {
        return picture(camera_at("0,0,3", 1, 256) + sky(unseen) +
                           shape("cube", at("0,0,0", "2,2,0.1") + bsdf("dielectric", glass + more)),
                       see_through);
    };
    const double blocked = 1 - square(0.96);
    EXPECT_TRUE(slab("").channel("A").agrees_with(blocked, 1e-4, 0.05));
    EXPECT_TRUE(slab("").agrees_with(0.5 * blocked, 1e-4, 0.05));
    const std::string principled = bsdf(
        "principled", number("spec_trans", 1) + number("roughness", 0) + rgb("base_color", "1"));
    EXPECT_LT(picture(camera_at("0,0,3", 1) + sky(unseen) + ball("", principled), see_through)
                  .channel("A")
                  .mean(),
              0.15);
    EXPECT_TRUE(slab(rgb("specular_transmittance", "0.5,1,1"))
                    .channel("A")
                    .agrees_with(1 - 0.25 * square(0.96), 1e-4));
}

TEST(TransparentGlass, ShowsTheBackgroundAndTheCatcherBehindIt) {
    const std::string glass =
        ball("", bsdf("dielectric", rgb("specular_transmittance", "0.6,1,0.8")));
    const std::string view = wide_view(64, 12), white = bsdf("diffuse", rgb("reflectance", "1"));
    EXPECT_LT(picture(view + sky(unseen) + glass, see_through).channel("A").mean(),
              0.8 * picture(view + sky(unseen) + glass).channel("A").mean());
    const PictureEstimate ours(
        Workspace().load(see_through + view + sky(unseen) + ground(white + catches) + glass),
        [](const Shot& shot) {
            Image image = render_image(shot);
            for (size_t pixel = 0; pixel < image.window.pixel_count(); ++pixel) {
                for (int channel = 0; channel < 3; ++channel)
                    image.pixel(pixel)[channel] += (1 - image.pixel(pixel)[3]) * 0.5F;
            }
            return image;
        });
    // A white floor is as bright as the sky, so one colour is the backdrop of both.
    EXPECT_TRUE(ours.agrees_with(picture(view + sky() + ground(white) + glass), 1e-3));
}

}  // namespace
}  // namespace scrim::still_life
