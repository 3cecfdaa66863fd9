// Light through cut-outs, thin glass and glass with transparent shadows.
#include "tests/support/blocks.h"

namespace scrim {
namespace {

const std::string floor_from_low = camera_at("0.4,0,0.4", 0.01) + sheet_at(0, grey_paint(1));
const std::string half_mask = bsdf("mask", number("opacity", 0.5) + grey_paint(0));

TEST(CutOuts, LetEveryKindOfLightThroughUnderPath) {
    const std::string high = "<translate z='3'/>", down = "<rotate x='1' angle='180'/>";
    const std::vector<std::string> lights{
        noon_sun, emitter("point", to_world(high) + number("intensity", 9)),
        emitter("spot", to_world(down + high) + number("intensity", 9)),
        shape("sphere", to_world("<scale value='0.001'/>" + high) +
                            emitter("area", number("radiance", 9e6 / pi)))};
    const std::string pane = bsdf("thindielectric", number("int_ior", 1.5) + number("ext_ior", 1));
    for (const std::string& light : lights) {
        for (const auto& [veil, passed] :
             {std::pair(half_mask, 0.5), {bsdf("null"), 1}, {pane, 0.96 / 1.04}})
            EXPECT_TRUE(Workspace()
                            .estimate(path_tracer(3) + floor_from_low + light + sheet_at(1, veil))
                            .agrees_with(passed / pi, 5e-4))
                << light << veil;
    }
}

TEST(CutOuts, CountTowardsMaxDepthAsInMitsubaButNeverHideAPointLight) {
    const auto lit_by = [](const std::string& light, int max_depth) {
        return Workspace().estimate(path_tracer(max_depth) + floor_from_low + light +
                                    sheet_at(1, half_mask) + sheet_at(2, half_mask));
    };
    constexpr double past_the_edges = 1e-3;
    EXPECT_TRUE(lit_by(unit_sky, 3).agrees_with(0, past_the_edges));
    EXPECT_TRUE(lit_by(unit_sky, 4).agrees_with(0.25, past_the_edges));
    EXPECT_TRUE(lit_by(noon_sun, 2).agrees_with(0.25 / pi));
}

TEST(CutOuts, DoNotShowAHiddenLamp) {
    const std::string scene = path_tracer(-1, flag("hide_emitters", true)) + from_above +
                              sheet_at(1, half_mask) + sheet_at(0, emitter("area"));
    EXPECT_TRUE(Workspace().estimate(scene).agrees_with(0));
}

std::string clear_shadowed(const std::string& more) {
    return al_surface(clear_glass + flag("transparent_shadows", true) + more);
}

TEST(TransparentShadows, CountNoLightTwice) {
    const std::string view = path_tracer() + camera_at("1,2,5", 15, 128) + unit_sky;
    for (const double roughness : {0.0, 0.4}) {
        const std::string glass = clear_shadowed(coat(1, roughness, 1.5));
        for (const double radius : {0.95, 0.4})
            EXPECT_TRUE(Workspace()
                            .estimate(view + shape("sphere", glass) +
                                      shape("sphere", number("radius", radius) + grey_paint(1)))
                            .agrees_with(1, 3e-3))
                << roughness << " " << radius;
        EXPECT_TRUE(Workspace()
                        .estimate(view + shape("sphere", glass) + sheet_at(-1, grey_paint(1)))
                        .agrees_with(1, 3e-3))
            << roughness;
    }
}

TEST(TransparentShadows, KeepTheFurnaceAmongNestedGlassAndInScatteringGlass) {
    const std::string view = path_tracer() + camera_at("1,2,5", 15, 128) + unit_sky;
    const std::string drink =
        bsdf("dielectric", number("int_ior", 1.33) + number("ext_ior", 1) + integer("priority", 1));
    EXPECT_TRUE(
        Workspace()
            .estimate(view +
                      block(-1, 0.2, clear_shadowed(coat(1, 0, 1.5) + integer("priority", 2)), 1) +
                      block(0, 1, drink, 0.8))
            .agrees_with(1, 3e-3));
    EXPECT_TRUE(Workspace()
                    .estimate(view + shape("sphere",
                                           clear_shadowed(coat(1, 0, 1.5) +
                                                          number("ss_in_scattering_strength", 1))))
                    .agrees_with(1, 3e-3));
}

TEST(TransparentShadows, KeepTheFurnaceInABlendWithPlainGlass) {
    const std::string blend =
        bsdf("blendbsdf", clear_shadowed(coat(1, 0, 1.5)) + bsdf("dielectric"));
    EXPECT_TRUE(Workspace()
                    .estimate(path_tracer() + camera_at("1,2,5", 15) + unit_sky +
                              shape("sphere", blend) +
                              shape("sphere", number("radius", 0.8) + grey_paint(1)))
                    .agrees_with(1, 3e-3));
}

TEST(LightSelection, ABlindingLampThatIsHiddenPutsOutNoOther) {
    const std::string hidden =
        emitter("point", number("intensity", 1e25) + "<point name='position' z='-5'/>");
    const std::string lamp =
        emitter("point", number("intensity", 9) + "<point name='position' z='3'/>");
    EXPECT_TRUE(Workspace()
                    .estimate(path_tracer(2) + camera_at("0.4,0,0.4", 0.01, 1024) +
                              sheet_at(0, grey_paint(1)) + hidden + lamp)
                    .agrees_with(1 / pi));
}

}  // namespace
}  // namespace scrim
