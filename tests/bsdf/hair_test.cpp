#include "core/color/hue.h"
#include "tests/support/battery.h"

namespace scrim {
namespace {

using testing::HasSubstr;

const std::string white_hair = number("melanin", 0) + number("random_melanin", 0);

std::string pigmented(double melanin, double redness) {
    return number("melanin", melanin) + number("melanin_redness", redness) +
           number("random_melanin", 0);
}

INSTANTIATE_TEST_SUITE_P(
    Hair, Battery,
    testing::Values(
        BatteryCase{"Mitsuba", bsdf("hair"), false},
        BatteryCase{"Rough",
                    bsdf("hair", rgb("sigma_a", "0") + number("longitudinal_roughness", 0.9) +
                                     number("azimuthal_roughness", 0.8)),
                    false},
        BatteryCase{"Al", bsdf("al_hair", number("random_tangent", 1) + number("random_hue", 1)),
                    false}),
    battery_case_name);

TEST(Hair, AgreesWithMitsuba) {
    struct Value {
        Vec3f to_viewer, to_light;
        float red, blue;
    };
    const MaterialPtr hair = Workspace().material(bsdf("hair"));
    // From `eval` of Mitsuba 3.9.1.
    for (const auto& [to_viewer, to_light, red, blue] :
         {Value{{0.3F, 0.2F, 0.9F}, {-0.3F, -0.2F, 0.9F}, 0.136512F, 0.136478F},
          {{0.3F, 0.2F, 0.9F}, {-0.3F, -0.25F, -0.9F}, 0.710386F, 0.0438597F},
          {{0.3F, 0.2F, 0.9F}, {0.1F, -0.4F, 0.9F}, 0.00984297F, 0.00879627F},
          {{-0.7F, -0.5F, 0.4F}, {-0.3F, -0.2F, 0.9F}, 1.03451e-4F, 7.18591e-7F},
          {{-0.7F, -0.5F, 0.4F}, {0.6F, 0.4F, -0.5F}, 0.00419376F, 3.57380e-4F},
          {{-0.7F, -0.5F, 0.4F}, {0.9F, 0.5F, 0.1F}, 0.0484429F, 0.0483648F}}) {
        const Rgb value =
            lobes_of(*hair, normalize(to_viewer)).evaluate(normalize(to_light)).bsdf_cos;
        // Mitsuba's series for the Bessel function is off by up to this.
        EXPECT_NEAR(value.r[0], red, 0.02 * red);
        EXPECT_NEAR(value.b[0], blue, 0.02 * blue);
    }
}

/// What a strand passes, with the lobes of Mitsuba's `hair` under a `scale_tilt` of 0.
Rgb passed_by(const std::string& body) {
    const MaterialPtr hair = Workspace().material(
        bsdf("al_hair", body + number("specular_width", 8.333) + number("specular_shift", 0)));
    return lobes_of(*hair, normalize(Vec3f(0.3F, 0.2F, 0.9F)))
        .evaluate(normalize(Vec3f(-0.3F, -0.25F, -0.9F)))
        .bsdf_cos;
}

TEST(Hair, MelaninAbsorbsAsMitsubasPigmentsDo) {
    struct Value {
        double melanin, redness;
        Rgbf passed;
    };
    // From `eval` of Mitsuba 3.9.1, where the two pigments add up to melanin^2 + 7 melanin^6.
    for (const auto& [melanin, redness, truth] :
         {Value{0.3, 0, {1.95725F, 1.85758F, 1.6368F}},
          {0.5, 1, {1.85421F, 1.59382F, 1.00439F}},
          {0.7, 0, {0.713446F, 0.34665F, 0.0603992F}},
          {0.7, 0.6, {1.02406F, 0.550588F, 0.0994319F}},
          {1, 0, {0.00280786F, 3.46136e-05F, 1.13559e-09F}}}) {
        SCOPED_TRACE(pigmented(melanin, redness));
        const Rgb passed = passed_by(pigmented(melanin, redness));
        EXPECT_NEAR(passed.r[0], truth.r, 0.02 * truth.r);
        EXPECT_NEAR(passed.g[0], truth.g, 0.02 * truth.g);
        EXPECT_NEAR(passed.b[0], truth.b, 0.02 * truth.b);
    }
}

TEST(Hair, RednessTakesATexture) {
    const std::string plain = number("melanin", 0.7) + number("random_melanin", 0);
    EXPECT_FLOAT_EQ(passed_by(plain + textured("melanin_redness", 0.6)).r[0],
                    passed_by(pigmented(0.7, 0.6)).r[0]);
}

TEST(Hair, WhiteStrandsAbsorbNothing) {
    for (const std::string& body :
         {white_hair, white_hair + number("specular_width", 0) + number("glint_strength", 9),
          white_hair + number("specular_width", 30)}) {
        const auto [least, most] =
            albedo_range(bsdf("al_hair", body), {1, 0.6F, 0.05F}, {0, 1, 1.57F});
        EXPECT_NEAR(least, 1, 1e-3);
        EXPECT_NEAR(most, 1, 1e-3);
    }
}

/// Strands along y that fill the view several deep.
std::string tuft(const Workspace& workspace, const std::string& material,
                 const std::string& type = "bsplinecurve") {
    std::string points;
    Random random(1);
    for (int strand = 0; strand < 150; ++strand) {
        const Vec3 place = random.next3();
        for (int point = -3; point <= 3; ++point) {
            points += std::to_string(place.x[0] - 0.5 + 0.05 * std::sin(point + strand)) + " " +
                      std::to_string(0.4 * point) + " " + std::to_string(place.y[0]) + " " +
                      std::to_string(0.015 - 0.002 * point) + "\n";
        }
        points += "\n";
    }
    workspace.write("tuft.txt", points);
    return path_tracer() + camera_at("0,0,5", 8) +
           shape(type, text("filename", "tuft.txt") + material);
}

TEST(Hair, AWhiteTuftVanishesInAFurnace) {
    const Workspace workspace;
    for (const char* type : {"bsplinecurve", "linearcurve"})
        EXPECT_TRUE(
            workspace
                .estimate(tuft(workspace, bsdf("al_hair", white_hair), type) + emitter("constant"))
                .agrees_with(1, 1e-3));
}

TEST(Hair, ATuftDarkensFromBlondToBlackThroughBrown) {
    const Workspace workspace;
    const auto shown = [&](double melanin) {
        const PictureEstimate picture = workspace.estimate(
            tuft(workspace, bsdf("al_hair", pigmented(melanin, 0))) + emitter("constant"));
        const auto encoded = [&](int channel) {
            return float(std::pow(picture.channel(channel).mean(), 1 / 2.2));
        };
        return Hsv::of({encoded(0), encoded(1), encoded(2)});
    };
    float lighter = 1;
    for (const double melanin : {0.3, 0.5, 0.7}) {
        const auto [hue, saturation, value] = shown(melanin);
        // Browns lie from 15 to 40 degrees, with blood red below and lemon above.
        EXPECT_NEAR(360 * hue[0], 27.5, 12.5) << melanin;
        EXPECT_LT(value[0], lighter);
        lighter = value[0];
    }
}

TEST(Hair, ItsStrengthsScaleTheLightThatTheyName) {
    const Workspace workspace;
    const auto brightness = [&](const std::string& body, const std::string& around) {
        return workspace.estimate(tuft(workspace, bsdf("al_hair", white_hair + body)) + around);
    };
    const std::string sky = emitter("constant");
    const PictureEstimate single = brightness(number("diffuse_strength", 0), sky);
    EXPECT_LT(single.mean(), 0.5);
    EXPECT_TRUE(brightness(rgb("diffuse_color", "0.5"), sky)
                    .overall()
                    .agrees_with(single.overall().scaled(0.5, 0.5)));

    const std::string direct_only =
        number("glossy_indirect_strength", 0) + number("diffuse_indirect_strength", 0);
    EXPECT_TRUE(brightness(direct_only, sky).agrees_with(1, 1e-3));
    const auto over_floor = [&](double albedo) {
        return sky +
               shape("rectangle",
                     to_world("<scale value='9'/><rotate x='1' angle='-90'/><translate y='-1'/>") +
                         bsdf("diffuse", number("reflectance", albedo)));
    };
    const PictureEstimate unlit = brightness("", over_floor(0));
    EXPECT_TRUE(brightness(direct_only, over_floor(1)).agrees_with(unlit, default_bias, 0.04));
}

std::string bytes_of(std::initializer_list<float> values) {
    return {reinterpret_cast<const char*>(values.begin()), 4 * values.size()};
}
std::string words_of(std::initializer_list<uint32_t> values) {
    return {reinterpret_cast<const char*>(values.begin()), 4 * values.size()};
}

TEST(Curves, EveryFormatGivesTheSameTube) {
    const Workspace workspace;
    const std::string points = bytes_of({0, -9, 0, 0, -3, 0, 0, 3, 0, 0, 9, 0});
    const std::string yuksel =
        "HAIR" + words_of({1, 4, 2, 3}) + bytes_of({0.5F}) + std::string(104, '\0') + points;
    workspace.write("a.hair", yuksel);
    workspace.write("a.bin", "BINARY_HAIR" + words_of({4}) + points);
    workspace.write("a.txt", "0 -9 0 .25\n0 -3 0 .25\n0 3 0 .25\n0 9 0 .25\n");
    const std::string view =
        path_tracer(1) +
        plugin("sensor", "orthographic",
               to_world("<lookat origin='0,0,5' target='0,0,0' up='0,1,0'/>") + film(16, 4)) +
        emitter("constant");
    for (const std::string& curves :
         {shape("hair", text("filename", "a.hair")),
          shape("hair", text("filename", "a.bin") + number("radius", 0.25)),
          shape("linearcurve", text("filename", "a.txt")),
          shape("bsplinecurve", text("filename", "a.txt"))})
        EXPECT_TRUE(workspace.estimate(view + curves).agrees_with(0.75, 1e-3)) << curves;

    workspace.write("a.hair", yuksel.substr(0, 150));
    EXPECT_THAT(workspace.messages(view + shape("hair", text("filename", "a.hair"))),
                HasSubstr("a.hair: the file is cut off in its points"));
    workspace.write("a.txt", "0 0 0 1\n1 1");
    EXPECT_THAT(workspace.messages(view + shape("linearcurve", text("filename", "a.txt"))),
                HasSubstr("a.txt:2:1: a point needs"));
}

TEST(Curves, DoNotShadowThemselves) {
    const Workspace workspace;
    workspace.write("a.txt", "0 -9 0 .9\n0 -1 0 .5\n0 1 0 .4\n0 9 0 0\n");
    for (const char* type : {"linearcurve", "bsplinecurve"}) {
        EXPECT_TRUE(workspace
                        .estimate(path_tracer(2) + camera_at("0,0,5", 4) + emitter("constant") +
                                  shape(type, text("filename", "a.txt")))
                        .agrees_with(0.5, 2e-3));
    }
}

}  // namespace
}  // namespace scrim
