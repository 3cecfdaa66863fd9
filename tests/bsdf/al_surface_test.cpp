#include "bsdf/lobes/fresnel.h"
#include "bsdf/lobes/glass_tables.h"
#include "bsdf/lobes/microfacet_moments.h"
#include "tests/support/al_xml.h"
#include "tests/support/battery.h"

namespace scrim {
namespace {

constexpr double furnace_error = 0.005;

const std::string ggx_coat = text("specular1_distribution", "ggx");
const std::string metal = text("specular1_fresnel_mode", "metallic");

std::string unlinked(double roughness, double ior) {
    return flag("transmission_link_to_specular1", false) +
           number("transmission_roughness", roughness) + number("transmission_ior", ior);
}

BatteryCase al_case(const std::string& name, const std::string& body, float inner_ior = 1) {
    return {name, al_surface(body), true, inner_ior, furnace_error};
}

INSTANTIATE_TEST_SUITE_P(
    AlSurface, Battery,
    testing::Values(
        al_case("Plastic", coat(1, 0.45, 1.5)),
        al_case("TwoCoats", white_base + coat(1, 0.45, 1.6, ggx_coat) + coat(2, 0.7, 3)),
        al_case("BluePlastic", rgb("diffuse_color", "0, 0.5, 1") +
                                   coat(1, 0.5, 1.5, rgb("specular1_color", "0.2, 1, 1"))),
        al_case("Leaf", coat(1, 0.5, 1.4) + number("backlight_strength", 1) +
                            number("diffuse_roughness", 0.8)),
        al_case("BrushedMetal", coat(1, 0.5, 1.4, metal + ggx_coat) +
                                    number("specular1_anisotropy", 0.85) +
                                    number("specular1_rotation", 0.2)),
        al_case("Textured", textured("specular1_roughness", 0.6) + textured("specular1_ior", 2) +
                                textured("specular2_strength", 0.7)),
        al_case("RoughGlass", clear_glass + coat(1, 0.7, 1.5, ggx_coat), 1.5F),
        al_case("GrainyGlass",
                clear_glass + coat(1, 0.7, 1.7) + number("specular1_anisotropy", 0.2) +
                    number("specular1_strength", 0.6),
                1.7F),
        al_case("CoatedGlass", clear_glass + coat(1, 0.5, 1.5) + unlinked(0.75, 1.6), 1.6F),
        al_case("HalfGlass",
                number("transmission_strength", 1) + coat(1, 0.7, 1.5) + coat(2, 0.5, 1.8), 1.5F),
        BatteryCase{"Layered",
                    bsdf("al_layer", number("mix", 0.3) + "<bsdf type='diffuse' name='layer1'/>" +
                                         "<bsdf type='roughconductor' name='layer2'>" +
                                         number("alpha", 0.3) + "</bsdf>")}),
    battery_case_name);

const std::vector<float> outside{1, 0.6F, 0.25F, 0.05F};
const std::vector<float> both_sides{1, 0.6F, 0.25F, 0.05F, -0.05F, -0.5F, -0.8F, -1};

void expect_vanishes(const std::string& body, const std::vector<float>& cosines = outside) {
    const MaterialPtr material = Workspace().material(al_surface(body));
    for (const float cosine : cosines)
        EXPECT_NEAR(furnace_albedo(*material, direction_at(cosine),
                                   std::abs(cosine) < 0.1F ? 1 << 20 : 1 << 16),
                    1, furnace_error)
            << "at cosine " << cosine << ": " << body;
}

TEST(AlSurface, IsWhiteUnderOneCoat) {
    for (const double roughness : {0.0, 0.05, 0.3, 0.6, 1.0}) {
        for (const double ior : {1.0, 1.05, 1.4, 3.0, 20.0, 1000.0}) {
            expect_vanishes(white_base + coat(1, roughness, ior));
            expect_vanishes(white_base + coat(1, roughness, ior, ggx_coat) +
                            number("diffuse_roughness", 1));
        }
    }
    expect_vanishes(white_base + coat(1, 0.4, 0.7));
    expect_vanishes(white_base + coat(1, 0.3, 2) + number("specular1_anisotropy", 0.1));
    expect_vanishes(white_base + textured("specular1_roughness", 0.37) +
                    textured("specular1_ior", 2.2) + textured("specular1_strength", 0.6));
}

TEST(AlSurface, IsWhiteUnderTwoCoats) {
    for (const double upper : {0.0, 0.3, 1.0}) {
        for (const double lower : {0.0, 0.5, 1.0}) {
            for (const auto& [first, second] :
                 {std::pair(1.4, 1.4), {1.5, 1000.0}, {10.0, 2.0}, {2.5, 5.0}}) {
                expect_vanishes(white_base + coat(1, upper, first, upper > 0.5 ? ggx_coat : "") +
                                coat(2, lower, second));
            }
        }
    }
}

std::string textured_coat(int layer, double roughness, double ior) {
    const std::string name = "specular" + std::to_string(layer);
    return textured(name + "_strength", 1) + textured(name + "_roughness", roughness) +
           textured(name + "_ior", ior);
}

std::string own_normal(const std::string& lobe, const std::string& value) {
    return "<vector name='" + lobe + "_normal' value='" + value + "'/>";
}

const std::string grainy = number("specular1_anisotropy", 0.85) + number("specular1_rotation", 0.3);

TEST(AlSurface, IsWhiteUnderTwoTexturedCoats) {
    expect_vanishes(white_base + textured("specular1_roughness", 0.2) +
                    textured("specular2_strength", 1));
    expect_vanishes(white_base + textured_coat(1, 0.05, 1.6) + textured_coat(2, 0.8, 60));
    expect_vanishes(white_base + coat(1, 0.2, 1.5) + number("specular2_strength", 1) +
                    text("specular2_fresnel_mode", "metallic") +
                    textured("specular2_reflectivity", 0.8));
}

TEST(AlSurface, IsWhiteUnderCoatsWithAGrainOrTheirOwnNormals) {
    const std::string coats = white_base + coat(1, 0.2, 1.6) + coat(2, 0.6, 4);
    expect_vanishes(coats + grainy + number("diffuse_roughness", 1));
    expect_vanishes(coats + own_normal("specular1", "1, 0, 2") +
                    own_normal("specular2", "0, -1, 3"));
    expect_vanishes(coats + own_normal("diffuse", "-1, 1, 2"));
    expect_vanishes(white_base + coat(1, 0, 2) + own_normal("specular1", "-1, 0, 1"));
}

TEST(AlSurface, ClearGlassLosesNothingFromEitherSide) {
    for (const double roughness : {0.0, 0.05, 0.3, 0.6, 1.0}) {
        for (const double ior : {1.0, 1.1, 1.5, 2.4}) {
            expect_vanishes(clear_glass + coat(1, roughness, ior), both_sides);
            expect_vanishes(clear_glass + coat(1, roughness, ior, ggx_coat), both_sides);
        }
    }
    expect_vanishes(clear_glass + no_coat + coat(1, 0.7, 1.5), both_sides);
    expect_vanishes(clear_glass + coat(1, 0.5, 1.5, number("specular1_anisotropy", 0.9)),
                    both_sides);
    expect_vanishes(clear_glass + coat(1, 0.6, 1.45, integer("priority", 1)), both_sides);
    expect_vanishes(clear_glass + textured("specular1_roughness", 0.55), both_sides);
}

TEST(AlSurface, GlassUnderOtherCoatsLosesNothing) {
    for (const double roughness : {0.0, 0.2, 1.0}) {
        expect_vanishes(clear_glass + unlinked(roughness, 1.5), both_sides);
        expect_vanishes(clear_glass + coat(1, 0, 2) + unlinked(roughness, 1.3), both_sides);
        expect_vanishes(clear_glass + coat(1, roughness, 1.5) + coat(2, 0.5, 1.4), both_sides);
    }
}

TEST(AlSurface, RoughGlassLosesNothingUnderCoatsThatCannotBeMeasured) {
    const std::string glass = clear_glass + coat(1, 0.5, 1.5), coated = glass + coat(2, 0.2, 1.6);
    expect_vanishes(coated + integer("priority", 1), both_sides);
    expect_vanishes(coated + grainy, both_sides);
    expect_vanishes(coated + own_normal("specular2", "1, 0, 2"), both_sides);
    expect_vanishes(glass + textured_coat(2, 0.3, 2) + unlinked(0.6, 1.4), both_sides);
    expect_vanishes(glass + own_normal("transmission", "0, 1, 3"), both_sides);
}

/// Ends of ranges are where energy goes wrong, so they come up often.
class RandomControls {
public:
    std::string next() {
        std::string body = white_base + rgb("backlight_color", "1") + slider("diffuse_strength") +
                           slider("diffuse_roughness") + slider("backlight_strength") +
                           slider("transmission_strength") + slider("opacity");
        if (uniform() < 0.3) body += unlinked(unit(), 1 + unit());
        for (const std::string layer : {"specular1_", "specular2_"}) {
            body += slider(layer + "strength") + number(layer + "roughness", unit()) +
                    number(layer + "ior", 1 + 9 * square(uniform())) + slider(layer + "rotation");
            if (uniform() < 0.3) body += number(layer + "anisotropy", unit());
            if (uniform() < 0.5) body += text(layer + "distribution", "ggx");
            if (uniform() < 0.3) {
                body += text(layer + "fresnel_mode", "metallic") +
                        number(layer + "reflectivity", unit()) +
                        number(layer + "edge_tint", unit());
            }
        }
        return body;
    }

private:
    double uniform() { return random_.next()[0]; }
    double unit() { return std::clamp(1.6 * uniform() - 0.3, 0.0, 1.0); }
    std::string slider(const std::string& name) {
        return uniform() < 0.1 ? textured(name, unit()) : number(name, unit());
    }

    Random random_{11};
};

TEST(AlSurface, NoControlsGainEnergy) {
    RandomControls controls;
    for (int trial = 0; trial < 60; ++trial) {
        const std::string xml = al_surface(controls.next());
        const MaterialPtr material = Workspace().material(xml);
        for (const float cosine : both_sides)
            EXPECT_LT(furnace_albedo(*material, direction_at(cosine)), 1 + furnace_error)
                << cosine << xml;
        expect_finite_on_degenerate_input(*material);
    }
}

// The values come from deterministic quadrature of the model, independent of our tables.
TEST(GlassTables, MatchTheReferenceForAnIndexOfOneAndAHalf) {
    struct Reference {
        float alpha, eta;
        std::array<float, 3> albedos;
        float mean_albedo, crossing;
    };
    for (const Reference& truth :
         {Reference{0.25F, 1.5F, {0.9161F, 0.9608F, 0.9920F}, 0.9710F, 0.7480F},
          {0.25F, 1 / 1.5F, {0.8107F, 0.8271F, 0.9292F}, 0.8648F, 0.0712F},
          {1, 1.5F, {0.7409F, 0.7418F, 0.8933F}, 0.7994F, 0.6549F},
          {1, 1 / 1.5F, {0.5106F, 0.5128F, 0.4172F}, 0.4812F, 0.1126F}}) {
        const float roughness = std::sqrt(truth.alpha);
        const GlassTables tables({ggx_microfacets, roughness, 0.F}, 1.5F);
        const GlassTables::Side side = tables.side(roughness, 0, truth.eta, 1);
        const std::array cosines{0.1F, 0.5F, 1.F};
        for (size_t index = 0; index < cosines.size(); ++index)
            EXPECT_NEAR(1 - side.lost(direction_at(cosines[index]))[0], truth.albedos[index], 1e-3);
        EXPECT_NEAR(1 - side.mean_lost()[0], truth.mean_albedo, 1e-3);
        EXPECT_NEAR(side.crossing_fraction(truth.eta)[0], truth.crossing, 1e-3);
    }
}

double albedo_of(const std::string& body, float cosine) {
    return furnace_albedo(*Workspace().material(al_surface(body)), direction_at(cosine));
}

TEST(AlSurface, ByDefaultReflectsWhatAnIndexOfOnePointFourDoes) {
    constexpr double head_on = 0.4 * 0.4 / (2.4 * 2.4);
    EXPECT_NEAR(albedo_of(no_base, 1), head_on, 2e-4);
    EXPECT_NEAR(albedo_of("", 1), head_on + (1 - head_on) * 0.5, 2e-3);
}

TEST(AlSurface, MirrorsStackByFresnelsLaw) {
    const double upper = dielectric_reflectance(0.3F, 1.5F)[0];
    const double lower = dielectric_reflectance(0.3F, 3)[0];
    EXPECT_NEAR(albedo_of(no_base + coat(1, 0, 1.5) + coat(2, 0, 3), 0.3F),
                upper + (1 - upper) * lower, 1e-3);
}

TEST(AlSurface, SharesTheBaseWhenItIsAskedForTooMuch) {
    const MaterialPtr material = Workspace().material(
        al_surface(no_coat + coat(1, 0, 1.4) + number("transmission_strength", 1)));
    EXPECT_NEAR(lobes_of(*material, {0, 0, 1}).evaluate({0, 0, 1}).bsdf_cos.r[0], inv_pi / 3, 1e-6);
}

TEST(AlSurface, WidensAndTurnsHighlightsAsItsControlsSay) {
    const auto brightness = [](double anisotropy, double rotation, float x, float y) {
        const MaterialPtr material =
            Workspace().material(al_surface(no_base + number("specular1_anisotropy", anisotropy) +
                                            number("specular1_rotation", rotation)));
        return lobes_of(*material, {0, 0, 1}).evaluate(normalize(Vec3(x, y, 1))).bsdf_cos.r[0];
    };
    EXPECT_GT(brightness(0.1, 0, 1, 0), 1000 * brightness(0.1, 0, 0, 1));
    EXPECT_NEAR(brightness(0.9, 0, 0, 1), brightness(0.1, 0, 1, 0), 1e-5);
    EXPECT_NEAR(brightness(0.1, 0.25, std::sqrt(0.5F), -std::sqrt(0.5F)), brightness(0.1, 0, 1, 0),
                1e-5);
}

TEST(AlSurface, MirrorsAboutALayersOwnNormal) {
    const MaterialPtr material = Workspace().material(
        al_surface(no_base + coat(1, 0, 1.5) + "<vector name='specular1Normal' value='1, 0, 3'/>"));
    EXPECT_NEAR(lobes_of(*material, {0, 0, 1}).sample({0.5F, 0.5F, 0.5F}).to_light.x[0], 0.6, 1e-5);
}

TEST(AlSurface, NamesValuesThatHaveNoMeaning) {
    const auto messages = [](const std::string& material) {
        return Workspace().messages(path_tracer() + camera_at("0,0,5", 10) + emitter("constant") +
                                    shape("sphere", material));
    };
    using testing::HasSubstr;
    EXPECT_THAT(messages(al_surface(number("specular1Roughness", -0.1))),
                HasSubstr(R"("specular1Roughness" of al_surface must be at least 0, not -0.1)"));
    EXPECT_THAT(messages(al_surface(number("ssDensityScale", -1))), HasSubstr("ssDensityScale"));
    EXPECT_THAT(messages("<bsdf type='alLayer' id='loop'><ref name='layer1' id='loop'/></bsdf>"),
                HasSubstr(R"("loop" refers to itself)"));
    EXPECT_EQ(
        messages(al_surface(number("specular1Roughness", 1.5) + number("diffuseStrength", 2))), "");
}

}  // namespace
}  // namespace scrim
