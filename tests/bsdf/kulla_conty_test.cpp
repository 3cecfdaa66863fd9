// The reference values come from deterministic quadrature of the model, independent of our tables.
#include "bsdf/lobes/energy_tables.h"
#include "tests/support/battery.h"

namespace scrim {
namespace {

using Control = std::string (*)(const std::string&, double);

std::string kulla_conty(double roughness, double anisotropy, double f0, double edge_tint,
                        Control surface = number, Control fresnel = number,
                        const std::string& more = "") {
    return bsdf("kulla_conty", number("albedo", 1) + surface("roughness", roughness) +
                                   (anisotropy > 0 ? surface("anisotropy", anisotropy) : "") +
                                   fresnel("f0", f0) + fresnel("edgetint", edge_tint) + more);
}

constexpr double table_error = 0.005;

INSTANTIATE_TEST_SUITE_P(
    KullaConty, Battery,
    testing::Values(
        BatteryCase{"Plastic", kulla_conty(0.45, 0, 0.04, 0), true, 1, table_error},
        BatteryCase{"Polished", kulla_conty(0, 0, 0.2, 0.3), true, 1, table_error},
        BatteryCase{"Brushed", kulla_conty(0.7, 0.7, 0.9, 0.8), true, 1, table_error},
        BatteryCase{"Gold", bsdf("kulla_conty", rgb("albedo", "0") + rgb("f0", "0.96 0.77 0.37") +
                                                    rgb("edgetint", "1 0.98 0.73") +
                                                    number("roughness", 0.8))},
        BatteryCase{"Teal",
                    bsdf("kulla_conty", rgb("albedo", "0 1 1") + rgb("f0", "0.04 0.04 0.8") +
                                            number("roughness", 0.6)),
                    true, 1, table_error},
        BatteryCase{"Textured", kulla_conty(0.6, 0, 0.3, 0.6, textured, textured), true, 1,
                    table_error}),
    battery_case_name);

void expect_white(const std::string& xml) {
    const auto [least, most] = albedo_range(xml, {1, 0.6F, 0.25F, 0.05F}, {0, 0.8F, 1.5F});
    EXPECT_NEAR(least, 1, table_error) << xml;
    EXPECT_NEAR(most, 1, table_error) << xml;
}

TEST(KullaConty, VanishesInAWhiteFurnace) {
    for (const double roughness : {0.0, 0.05, 0.2, 0.5, 1.0}) {
        for (const double anisotropy : {0.0, 0.6, 1.0}) {
            for (const auto& [f0, edge_tint] : {std::pair(0.0, 0.0),
                                                {0.04, 0.0},
                                                {0.04, 1.0},
                                                {0.5, 0.5},
                                                {0.9, 0.0},
                                                {1.0, 1.0}}) {
                expect_white(kulla_conty(roughness, anisotropy, f0, edge_tint));
            }
        }
    }
}

TEST(KullaConty, VanishesInAWhiteFurnaceWhenTextured) {
    for (const double roughness : {0.03, 0.16, 0.52, 0.97}) {
        for (const auto& [f0, edge_tint] :
             {std::pair(0.02, 0.1), {0.45, 0.97}, {0.93, 0.5}, {0.93, 0.97}}) {
            expect_white(kulla_conty(roughness, 0, f0, edge_tint, textured, textured));
        }
    }
    expect_white(kulla_conty(0.63, 0.87, 0.9, 0.8, textured));
}

TEST(KullaConty, StaysFiniteAtTheEndsOfItsRanges) {
    for (int corner = 0; corner < 16; ++corner) {
        SCOPED_TRACE(corner);
        expect_finite_on_degenerate_input(*Workspace().material(
            kulla_conty(corner & 1, (corner >> 1) & 1, (corner >> 2) & 1, corner >> 3)));
    }
}

TEST(KullaConty, HasTheSingleBounceAlbedosOfGgx) {
    const std::vector<std::array<float, 5>> rows{// Alpha; E at cosines 0.1, 0.5 and 1; its mean.
                                                 {0.04F, 0.92899F, 0.99546F, 0.99830F, 0.99407F},
                                                 {0.25F, 0.89162F, 0.85726F, 0.91581F, 0.88232F},
                                                 {0.5F, 0.86011F, 0.69825F, 0.68785F, 0.70024F},
                                                 {1, 0.76021F, 0.45069F, 0.30685F, 0.40914F}};
    for (const auto& [alpha, grazing, oblique, head_on, mean] : rows) {
        const EnergyTables tables({{ggx_microfacets, std::sqrt(alpha), 0}, Rgbf(0), Rgbf(0), true},
                                  test_context().tables());
        const EnergyTables::Lost lost{&tables, 0, 0};
        EXPECT_NEAR(1 - lost(direction_at(0.1F))[0], grazing, 1e-3);
        EXPECT_NEAR(1 - lost(direction_at(0.5F))[0], oblique, 1e-3);
        EXPECT_NEAR(1 - lost(direction_at(1))[0], head_on, 1e-3);
        EXPECT_NEAR(1 - lost.mean()[0], mean, 1e-3);
    }
}

// A white furnace cannot tell the corrected F_ms from the one first printed. These values can.
TEST(KullaConty, HasTheCorrectedMultipleBounceTint) {
    const std::vector<std::array<float, 4>> rows{
        // f0 and edge tint in 255ths; mean Fresnel; F_ms at alpha 1.
        {245, 254, 0.9556F, 0.8582F},   {197, 250, 0.7819F, 0.4649F},
        {94, 186, 0.4056F, 0.0885F},    {75, 1, 0.3124F, 0.0490F},
        {78, 4, 0.3223F, 0.0525F},      {81, 9, 0.3324F, 0.0563F},
        {13, 0, 0.1039F, 0.0047F},      {127.5F, 127.5F, 0.4973F, 0.1433F},
        {127.5F, 255, 0.5946F, 0.2230F}};
    for (const auto& [f0, edge_tint, mean_fresnel, tint] : rows) {
        EXPECT_NEAR(MicrofacetMoments::mean_of(edge_tint_reflectances(f0 / 255, edge_tint / 255)),
                    mean_fresnel, 3e-4);
        const EnergyTables tables(
            {{ggx_microfacets, 1, 0}, Rgbf(f0 / 255), Rgbf(edge_tint / 255), true},
            test_context().tables());
        EXPECT_NEAR(tables.at(1, 0, Rgb(0), Rgb(0)).multiple_scattering_tint().r[0], tint, 5e-4);
    }
}

TEST(KullaConty, FollowsBothComparisonRules) {
    const std::vector<std::array<double, 8>> rows{
        // Edge tint; alpha; each rule at cosines 0.1, 0.5 and 1.
        {1, 0, 1.4105, 1.1700, 1.0000, 0.9098, 0.6447, 0.5000},
        {1, 0.25, 1.2259, 1.1256, 1.0136, 0.6655, 0.5698, 0.4898},
        {1, 0.5, 1.1486, 1.0916, 1.0397, 0.5862, 0.4910, 0.4435},
        {1, 1, 1.0931, 1.0707, 1.0645, 0.4955, 0.3676, 0.3115},
        {0.5, 0, 1.1175, 1.0108, 1.0000, 0.8671, 0.7482, 0.7500},
        {0.5, 0.25, 1.0325, 1.0088, 1.0010, 0.7523, 0.7309, 0.7391},
        {0.5, 0.5, 1.0163, 1.0066, 1.0033, 0.7351, 0.7063, 0.7052},
        {0.5, 1, 1.0083, 1.0055, 1.0055, 0.7094, 0.6539, 0.6290}};
    for (const auto& row : rows) {
        size_t column = 2;
        for (const char* rule : {"imageworks", "edgetint"}) {
            const MaterialPtr material = Workspace().material(kulla_conty(
                std::sqrt(row[1]), 0, 0.5, row[0], number, number, text("coupling", rule)));
            for (const float cosine : {0.1F, 0.5F, 1.F})
                EXPECT_NEAR(furnace_albedo(*material, direction_at(cosine)), row[column++], 2e-3)
                    << rule << " " << row[1];
        }
    }
}

TEST(KullaConty, RefusesANegativeRoughnessByName) {
    EXPECT_THAT(Workspace().messages(bsdf("kulla_conty", number("roughness", -0.1))),
                testing::HasSubstr(R"("roughness" of kulla_conty must be from 0 to 1)"));
}

}  // namespace
}  // namespace scrim
