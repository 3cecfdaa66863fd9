#include "lights/emitters/ies_profile.h"
#include "tests/support/workspace.h"

namespace scrim {
namespace {

using testing::HasSubstr;

std::string ies_text(int type, int verticals, int horizontals, const std::string& table) {
    return "IESNA:LM-63-2002\nTILT=NONE\n1 1000 1 " + std::to_string(verticals) + " " +
           std::to_string(horizontals) + " " + std::to_string(type) + " 2 0 0 0\n1 1 10\n" + table;
}

IesProfile profile_of(const std::string& contents) {
    const Workspace workspace;
    return IesProfile(read_ies(workspace.write("lamp.ies", contents)));
}

/// Type C's angles run anticlockwise from above, and above is -z.
float candela_at(const IesProfile& profile, float vertical, float horizontal) {
    const float down = radians(vertical), around = radians(horizontal);
    return profile(
        {std::sin(down) * std::cos(around), -std::sin(down) * std::sin(around), std::cos(down)})[0];
}

TEST(Ies, EachSymmetryOfTypeCFillsTheCircle) {
    const std::string runs = "\n10 10\n20 20\n40 40\n";
    const auto expect_around = [&](const std::string& angles, const std::vector<float>& every_45) {
        const IesProfile profile = profile_of(ies_text(1, 2, 3, "0 90\n" + angles + runs));
        for (size_t step = 0; step < every_45.size(); ++step)
            EXPECT_NEAR(candela_at(profile, 50, 45 * float(step)), every_45[step], 1e-3)
                << angles << " at step " << step;
        EXPECT_EQ(candela_at(profile, 91, 0), 0);
    };
    expect_around("0 45 90", {10, 20, 40, 20, 10, 20, 40, 20});
    expect_around("0 90 180", {10, 15, 20, 30, 40, 30, 20, 15});
    expect_around("90 180 270", {20, 15, 10, 15, 20, 30, 40, 30});
    expect_around("0 180 270", {10, 12.5, 15, 17.5, 20, 30, 40, 25});
}

TEST(Ies, TypesAAndBTurnAboutOtherAxes) {
    // 1 plus a hundredth of the vertical angle, plus a thousandth of the horizontal one.
    const std::string table = "-90 90\n-90 90\n0.01 1.81\n0.19 1.99\n";
    const float up = radians(30), right = radians(50), truth = 1.35F;
    EXPECT_NEAR(
        profile_of(ies_text(2, 2, 2, table))(
            {-std::sin(right), std::cos(right) * std::sin(up), std::cos(right) * std::cos(up)})[0],
        truth, 1e-4);
    EXPECT_NEAR(profile_of(ies_text(3, 2, 2, table))({-std::cos(up) * std::sin(right), std::sin(up),
                                                      std::cos(up) * std::cos(right)})[0],
                truth, 1e-4);
    EXPECT_EQ(profile_of(ies_text(3, 2, 2, table))({0, 0, -1})[0], 0);
    const IesProfile mirrored = profile_of(ies_text(2, 2, 2, "-90 90\n0 90\n1 1\n3 3\n"));
    for (const float side : {-0.5F, 0.5F})
        EXPECT_NEAR(mirrored({side, 0, std::sqrt(0.75F)})[0], 1 + 2.F / 3, 1e-4);
}

TEST(Ies, EachYearHasItsFactors) {
    const std::string numbers =
        "1, -1, 2, 2, 1, 1, 2, 0, 0, 0\r\n0.5 3 10\r\n0 90 0 7 7\r\nEND\x1a";
    const std::string tilt = "TILT=INCLUDE\r\n1\r\n2\r\n0 90\r\n1 0.9\r\n";
    EXPECT_FLOAT_EQ(profile_of("A lamp of 1986\nTILT=NONE\n" + numbers).peak(), 21);
    EXPECT_FLOAT_EQ(profile_of("IESNA91\n" + tilt + numbers).peak(), 21);
    for (const std::string first : {"IESNA:LM-63-1995", "IESNA: LM-63-2002", "IES:LM-63-2019"})
        EXPECT_FLOAT_EQ(profile_of(first + "\r\n[LAMP] \xe9\r\n" + tilt + numbers).peak(), 7)
            << first;
}

/// From 100 at the nadir, falling linearly with the angle to 0 at the horizon.
const std::string ramp = ies_text(1, 2, 1, "0 90\n0\n100 0\n");

/// Light that has bounced once in a white sphere is even: its radiance is the flux over 4 pi^2 r^2.
TEST(Ies, GivesItsFluxOnEveryKindOfLight) {
    const Workspace workspace;
    workspace.write("lamp.ies", ramp);
    const std::string profile = text("ies", "lamp.ies");
    const auto ceiling_under = [&](const std::string& light, const char* eye = "0.3,0,0.5") {
        return workspace.estimate(
            path_tracer(3) + camera_at(eye, 1, 128) + light +
            shape("sphere", flag("flip_normals", true) + bsdf("diffuse", rgb("reflectance", "1"))));
    };
    const double flux = 200 * pi * (1 - 2 / pi), radiance = flux / square(2 * pi);
    for (const std::string& light :
         {emitter("point", profile), emitter("spot", profile),
          emitter("point", profile + number("radius", 0.1) + flag("visible_camera", false))})
        EXPECT_TRUE(ceiling_under(light).agrees_with(radiance)) << light;
    // A flat lamp's candela are weighed by the cosine, which leaves 50 pi.
    const std::string flat =
        emitter("area", profile + flag("normalize", true) + flag("visible_camera", false));
    for (const bool is_flipped : {false, true})
        EXPECT_TRUE(ceiling_under(shape("rectangle", to_world("<scale value='0.1,0.02,1'/>") +
                                                         flag("flip_normals", is_flipped) + flat),
                                  is_flipped ? "0.3,0,-0.5" : "0.3,0,0.5")
                        .agrees_with(50 * pi / square(2 * pi)));
}

TEST(Ies, ABrokenFileIsRefusedWithItsLine) {
    const Workspace workspace;
    for (const auto& [contents, message] : std::vector<std::pair<std::string, std::string>>{
             {"no photometry", R"(lamp.ies:1:1: no line starts with "TILT=")"},
             {ies_text(1, 2, 1, "0 90\n0\n100\n"),
              "lamp.ies:7:1: the file ends before a candela value"},
             {ies_text(1, 2, 1, "0 90\n0\n100 x\n"), "lamp.ies:7:5: expected a candela value"},
             {ies_text(1, 2, 1, "0 90\n0\n100 -5\n"),
              "lamp.ies:7:5: a candela value must not be negative"},
             {ies_text(1, 2, 1, "0 90\n0\n1 2\n3\n"),
              "lamp.ies:8:1: there are more candela values"},
             {ies_text(1, 2, 1, "90 0\n0\n1 1\n"), "lamp.ies:5:4: the vertical angles must rise"},
             {ies_text(1, 2, 1, "0 200\n0\n1 1\n"),
              "lamp.ies:5:3: a vertical angle must be from 0 to 180"},
             {ies_text(1, 2, 1, "0 90\n0\n0 0\n"), "it gives no light"},
             {ies_text(4, 2, 1, ""), "lamp.ies:3:14: the photometric type"},
             {ies_text(1, -2, 1, ""), "lamp.ies:3:10: the count of vertical angles"}}) {
        workspace.write("lamp.ies", contents);
        EXPECT_THAT(workspace.messages(path_tracer() + camera_at("0,0,1", 1) +
                                       emitter("spot", text("ies", "lamp.ies"))),
                    HasSubstr(message));
    }
}

}  // namespace
}  // namespace scrim
