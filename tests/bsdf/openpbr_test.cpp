#include <complex>
#include <numbers>

#include "bsdf/lobes/ggx_quadrature.h"
#include "core/color/wavelength_sampler.h"
#include "core/runtime/table_cache.h"
#include "core/sampling/warp.h"
#include "tests/support/battery.h"
#include "tests/support/openpbr_xml.h"

namespace scrim {
namespace {

const std::string rough_base = number("specular_roughness", 0.55);
const std::string brushed = rough_base + number("specular_roughness_anisotropy", 0.6);
const std::string tinted_coat = number("coat_weight", 0.8) + number("coat_roughness", 0.45) +
                                rgb("coat_color", "0.9, 0.5, 0.2");
const std::string no_specular = number("specular_weight", 0);

std::string film_of(double micrometres, double ior) {
    return number("thin_film_weight", 1) + number("thin_film_thickness", micrometres) +
           number("thin_film_ior", ior);
}

/// The standard dims each layer by the view alone, so none of these is reciprocal.
BatteryCase layered_case(const std::string& name, const std::string& body) {
    return {.name = name, .xml = openpbr(body), .is_reciprocal = false, .allowed_gain = 0.005};
}

INSTANTIATE_TEST_SUITE_P(
    OpenPbr, Battery,
    testing::Values(
        layered_case("Default", ""),
        BatteryCase{"RoughDiffuse", openpbr(no_specular + number("base_diffuse_roughness", 0.8))},
        layered_case("BrushedMetal", all_metal + brushed + rgb("specular_color", "0.5, 0.9, 1") +
                                         number("specular_rotation", 0.1)),
        layered_case("Fuzz", rough_base + number("fuzz_weight", 1) + number("fuzz_roughness", 0.4)),
        layered_case("BrushedGlassUnderAFilm", all_glass + brushed + film_of(0.3, 2)),
        layered_case("FrostedSheet", all_glass + rough_base + thin_wall +
                                         rgb("transmission_color", "0.3, 0.6, 0.9")),
        layered_case("Leaf", rough_base + thin_wall + number("subsurface_weight", 0.7)),
        layered_case("Everything",
                     brushed + tinted_coat + number("base_metalness", 0.3) +
                         number("transmission_weight", 0.4) + number("fuzz_weight", 0.5) +
                         number("thin_film_weight", 0.7) + textured("thin_film_thickness", 0.4) +
                         number("base_diffuse_roughness", 0.5) + number("geometry_opacity", 0.9)),
        delta_case("SmoothGlass", openpbr(all_glass + smooth_base))),
    battery_case_name);

/// By stratified samples. Each has a wavelength of its own.
Rgbf rgb_albedo(const Material& material, const Vec3& to_viewer, int samples = 1 << 13) {
    const Surface flat{
        .normal = {0, 0, 1}, .shading_normal = {0, 0, 1}, .dp_du = {1, 0, 0}, .dp_dv = {0, 1, 0}};
    ShadingContext shading;
    LobeStack lobes;
    Rgb sums(0);
    for (int first = 0; first < samples; first += lane_count) {
        const Sobol random(1, UInt(lane_index() + first));
        if (first == 0 || material.traits().disperses) {
            shading.wavelength = PathWavelength::proposed(random.draw_2d(0).x);
            lobes.clear();
            material.add_lobes(SurfacePoint::seen_from(to_viewer, flat, shading), lobes);
        }
        const BsdfSample bounce = lobes.sample(random.draw_for_vertex(0).bounce);
        sums += bounce.weight * square(bounce.eta);
    }
    Rgbf sum(0);
    for_each_lane(true, [&](int lane) { sum += lane_of(sums, lane); });
    return sum / float(samples);
}

Rgbf rgb_albedo(const std::string& body, float cosine) {
    return rgb_albedo(*Workspace().material(openpbr(body)), direction_at(cosine), 1 << 15);
}

Rgbf mirror_color(const std::string& body, float cosine) {
    return lane_of(
        lobes_of(*Workspace().material(openpbr(body)), direction_at(cosine)).mirror_weight(), 0);
}

testing::AssertionResult is_near(const Rgbf& seen, const Rgbf& truth, float tolerance) {
    if (max_channel(seen - truth) <= tolerance && max_channel(truth - seen) <= tolerance)
        return testing::AssertionSuccess();
    return testing::AssertionFailure() << seen.r << ", " << seen.g << ", " << seen.b << " is not "
                                       << truth.r << ", " << truth.g << ", " << truth.b;
}

TEST(OpenPbr, EveryWhiteSettingVanishesInAFurnace) {
    const Workspace workspace;
    WhiteOpenPbr settings(1);
    for (int drawn = 0; drawn < 120; ++drawn) {
        const std::string xml = settings.next();
        const MaterialPtr material = workspace.material(xml);
        for (const float cosine : {0.05F, 0.15F, 0.45F, 1.F, -0.05F, -0.7F}) {
            const Vec3 view =
                spherical_direction(complement(cosine), cosine, float(settings.between(0, 1)));
            // The first run is only a screen: more samples judge whatever comes near the limit.
            Rgbf albedo = rgb_albedo(*material, view);
            if (!is_near(albedo, Rgbf(1), 0.002F)) albedo = rgb_albedo(*material, view, 1 << 17);
            EXPECT_TRUE(is_near(albedo, Rgbf(1), 0.005F)) << "at cosine " << cosine << ": " << xml;
        }
    }
}

/// The hardest cases for the tables: nothing else is mixed in to hide an error.
TEST(OpenPbr, SoDoesEachLayerAloneAtAnyRoughness) {
    const Workspace workspace;
    const std::string white = rgb("base_color", "1");
    for (const std::string& layer :
         {all_metal, number("specular_ior", 1.03), number("specular_ior", 3), film_of(0.8, 1.1),
          all_metal + film_of(0.25, 2), all_glass + thin_wall}) {
        for (const double anisotropy : {0.0, 0.7, 1.0}) {
            for (const double roughness : {0.04, 0.13, 0.24, 0.4, 0.65, 1.0}) {
                const std::string body = white + layer + number("specular_roughness", roughness) +
                                         number("specular_roughness_anisotropy", anisotropy);
                const MaterialPtr material = workspace.material(openpbr(body));
                for (const auto& [cosine, turns] : {std::pair(0.05F, 0.F),
                                                    {0.05F, 0.14F},
                                                    {0.05F, 0.24F},
                                                    {0.3F, 0.2F},
                                                    {1.F, 0.F}})
                    EXPECT_TRUE(is_near(
                        rgb_albedo(*material,
                                   spherical_direction(complement(cosine), cosine, turns), 1 << 14),
                        Rgbf(1), 0.005F))
                        << "at " << cosine << ", " << turns << ": " << body;
            }
        }
    }
}

using Amplitude = std::complex<double>;

/// Airy's formula at one wavelength, for a film in air.
double airy_at(double nanometres, double cosine, double thickness, double ior, Amplitude lower) {
    const auto normal_part = [&](Amplitude n) { return std::sqrt(n * n - 1.0 + square(cosine)); };
    const Amplitude delay =
        std::exp(Amplitude(0, 4 * std::numbers::pi * thickness / nanometres) * normal_part(ior));
    double reflectance = 0;
    for (const int power : {0, 2}) {
        const auto amplitude = [&](Amplitude from, Amplitude to) {
            const Amplitude a = normal_part(from) * std::pow(to, power);
            const Amplitude b = normal_part(to) * std::pow(from, power);
            return (a - b) / (a + b);
        };
        const Amplitude top = amplitude(1, ior), bottom = amplitude(ior, lower) * delay;
        reflectance += 0.5 * std::norm((top + bottom) / (1.0 + top * bottom));
    }
    return reflectance;
}

Rgbf airy_color(double cosine, double micrometres, double ior, Amplitude lower) {
    Spectrum spectrum;
    for (int nanometres = 360; nanometres <= 830; ++nanometres)
        spectrum.push_back({float(nanometres),
                            float(airy_at(nanometres, cosine, 1000 * micrometres, ior, lower))});
    const WorkingSpace space;
    return light_to_rgb(spectrum, space) / light_to_rgb({{360, 1}, {830, 1}}, space);
}

TEST(OpenPbr, AThinFilmHasAirysColours) {
    // Gulbrandsen's mapping takes its reflectances, head-on and at 82 degrees, to that index.
    const std::string steel = all_metal + rgb("base_color", "0.5") + rgb("specular_color", "0.6");
    const std::vector<std::pair<std::string, Amplitude>> bases{{number("specular_ior", 1), 1},
                                                               {number("specular_ior", 1.5), 1.5},
                                                               {steel, {3.41718, 2.79749}}};
    for (const auto& [base, lower] : bases) {
        for (const auto& [thickness, ior] :
             {std::pair(0.0, 1.4), {0.06, 2.4}, {0.25, 1.33}, {0.5, 2.0}, {1.2, 1.4}}) {
            const std::string common =
                smooth_base + base + number("thin_film_weight", 1) + number("thin_film_ior", ior);
            for (const float cosine : {1.F, 0.6F, 0.25F, 0.05F}) {
                const Rgbf truth = airy_color(cosine, thickness, ior, lower);
                for (const auto control : {number, textured})
                    EXPECT_TRUE(is_near(
                        mirror_color(common + control("thin_film_thickness", thickness), cosine),
                        truth, 0.003F))
                        << base << " at " << thickness << " and " << cosine;
            }
        }
    }
}

TEST(OpenPbr, AFilmOfNoThicknessChangesNothingHeadOn) {
    for (const std::string& control :
         {number("specular_f0_tint", 0.2), number("specular_f0_tint", 3),
          number("coat_weight", 1) + number("specular_weight", 0),
          number("coat_weight", 0.5) + number("specular_ior", 1.2)})
        EXPECT_TRUE(is_near(mirror_color(smooth_base + control + film_of(0, 2), 1),
                            mirror_color(smooth_base + control, 1), 1e-4F))
            << control;
}

TEST(OpenPbr, APrismBendsThreeWavelengthsBySnellsLaw) {
    constexpr double ior = 1.62, abbe_number = 25, apex = std::numbers::pi / 3, incidence = 0.9;
    const MaterialPtr flint = Workspace().material(
        openpbr(all_glass + smooth_base + number("specular_ior", ior) + dispersion(abbe_number)));
    const auto refracted = [&](const Vec3& direction, double tilt,
                               const PathWavelength& wavelength) {
        const Vec3 normal(float(std::sin(tilt)), 0, float(std::cos(tilt)));
        const Surface face{.normal = normal, .shading_normal = normal, .dp_du = {0, 1, 0}};
        const ShadingContext shading{.wavelength = wavelength};
        LobeStack lobes;
        flint->add_lobes(SurfacePoint::seen_from(-direction, face, shading), lobes);
        return lobes.sample({0.9F, 0.5F, 0.5F});
    };
    const WavelengthSampler sampler({rec709});
    const Vec3 entering(float(-std::sin(incidence)), 0, float(-std::cos(incidence)));
    for (const auto& [u, channel] : {std::pair(0.1F, &Rgb::b), {0.5F, &Rgb::g}, {0.9F, &Rgb::r}}) {
        const PathWavelength wavelength = PathWavelength::proposed(u);
        const BsdfSample within = refracted(entering, 0, wavelength);
        const BsdfSample leaving =
            refracted(within.to_light, std::numbers::pi + apex, wavelength.kept());

        const double index = dispersed_ior(ior, abbe_number, sampler.nanometres(u)[0]);
        const double exit =
            std::asin(index * std::sin(apex - std::asin(std::sin(incidence) / index)));
        EXPECT_NEAR(std::acos(dot(entering, leaving.to_light)[0]), incidence + exit - apex, 1e-5);
        EXPECT_EQ((within.weight.*channel)[0], max_channel(within.weight)[0]);
        EXPECT_EQ(min_channel(leaving.weight)[0], max_channel(leaving.weight)[0]);
    }
}

TEST(OpenPbr, HasTheStandardsValuesForDiffuseAndFuzz) {
    EXPECT_TRUE(is_near(
        rgb_albedo(no_specular + rgb("base_color", "0.5") + number("base_diffuse_roughness", 1), 1),
        Rgbf(0.439F), 1e-3F));
    EXPECT_TRUE(is_near(rgb_albedo(no_specular + number("base_weight", 0) +
                                       number("fuzz_weight", 1) + rgb("fuzz_color", "1, 0.5, 0"),
                                   0.5F),
                        Rgbf(1, 0.5F, 0) * 0.1497F, 2e-4F));
}

TEST(OpenPbr, AMetalHasItsTwoColoursAtTheirAngles) {
    const std::string metal = all_metal + smooth_base + rgb("base_color", "0.9, 0.6, 0.2") +
                              rgb("specular_color", "1, 0.8, 0.5") + number("specular_weight", 0.9);
    const Rgbf f0(0.9F, 0.6F, 0.2F);
    EXPECT_TRUE(is_near(mirror_color(metal, 1), f0 * 0.9F, 1e-5F));
    EXPECT_TRUE(is_near(mirror_color(metal, 1.F / 7),
                        mix(f0, Rgbf(1), std::pow(6.F / 7, 5.F)) * Rgbf(1, 0.8F, 0.5F) * 0.9F,
                        1e-5F));
}

TEST(OpenPbr, EachControlOfADielectricsReflectionActsAtItsAngles) {
    const float grazing = mirror_color(smooth_base, 0.001F).r;
    const auto expect = [&](const std::string& control, const Rgbf& head_on, const Rgbf& edge) {
        EXPECT_TRUE(is_near(mirror_color(smooth_base + control, 1), head_on * 0.04F, 1e-5F))
            << control;
        EXPECT_TRUE(is_near(mirror_color(smooth_base + control, 0.001F), edge * grazing, 5e-3F))
            << control;
    };
    const Rgbf orange(1, 0.5F, 0.25F);
    expect(number("specular_weight", 2), Rgbf(2), Rgbf(1));
    expect(rgb("specular_color", "1, 0.5, 0.25"), orange, orange);
    expect(rgb("specular_f0_tint", "2, 1, 0.5"), orange * 2.F, Rgbf(1));
    expect(number("specular_reflection_scale", 0.5), Rgbf(0.5F), Rgbf(0.5F));
}

TEST(OpenPbr, ACoatTintsAndDarkensItsBase) {
    const std::string coated =
        no_specular + rgb("base_color", "0.5") + number("coat_weight", 1) + number("coat_ior", 1.5);
    // Of even light within glass of this index, 59.6% is reflected back (Judd 1942).
    constexpr float sent_back = 0.596F;
    EXPECT_TRUE(is_near(rgb_albedo(coated, 1),
                        Rgbf(0.04F + 0.96F * 0.5F * (1 - sent_back) / (1 - 0.5F * sent_back)),
                        1e-3F));

    const MaterialPtr amber = Workspace().material(
        openpbr(coated + number("coat_darkening", 0) + rgb("coat_color", "1, 0.5, 0.1")));
    const float path = 0.5F * (1 + 1 / std::sqrt(1 - 0.75F / square(1.5F)));
    EXPECT_TRUE(is_near(
        lane_of(lobes_of(*amber, {0, 0, 1}).evaluate(direction_at(0.5F)).bsdf_cos, 0),
        Rgbf(1, std::pow(0.5F, path), std::pow(0.1F, path)) * (0.96F * 0.25F * inv_pi), 1e-5F));
}

TEST(OpenPbr, ACoatWeakensTheBasesReflectionAndKeepsItsRefraction) {
    const std::string coated =
        all_glass + smooth_base + number("coat_weight", 1) + number("coat_ior", 1.5);
    EXPECT_TRUE(is_near(mirror_color(coated, 1), Rgbf(0.04F), 1e-5F));
    EXPECT_TRUE(is_near(mirror_color(coated + flag("coat_affects_base", false), 1),
                        Rgbf(0.04F + 0.96F * 0.04F), 1e-5F));
    const LobeStack lobes = lobes_of(*Workspace().material(openpbr(coated)), direction_at(0.6F));
    EXPECT_NEAR(complement(lobes.sample({0.9F, 0.5F, 0.5F}).to_light.z)[0], 0.8 / 1.5, 1e-5);
}

TEST(OpenPbr, AThinWallSumsTheBouncesBetweenItsFaces) {
    const std::string pane = all_glass + thin_wall + rgb("transmission_color", "1, 0.5, 0");
    const auto seen_through = [&](const std::string& more) {
        return lane_of(lobes_of(*Workspace().material(openpbr(pane + more)), {0, 0, -1})
                           .transparency({0, 0, 1}),
                       0);
    };
    const Rgbf clarity(1, 0.5F, 0);
    const Rgbf transmittance = clarity * square(0.96F) / (1 - square(clarity * 0.04F));
    EXPECT_TRUE(is_near(seen_through(smooth_base), transmittance, 1e-5F));
    EXPECT_TRUE(is_near(mirror_color(pane + smooth_base, 1),
                        (Rgbf(1) + clarity * transmittance) * 0.04F, 1e-5F));
    EXPECT_TRUE(is_near(seen_through(""), Rgbf(0), 0));
    EXPECT_TRUE(is_near(seen_through(flag("transmission_blur", false)), transmittance, 2e-3F));
}

TEST(OpenPbr, ThinSubsurfaceDividesItsColourBetweenTheSides) {
    const MaterialPtr leaf = Workspace().material(openpbr(
        no_specular + thin_wall + number("subsurface_weight", 1) +
        rgb("subsurface_color", "0.2, 0.6, 0.1") + number("subsurface_scatter_anisotropy", 0.5)));
    const LobeStack lobes = lobes_of(*leaf, direction_at(-0.7F));
    const Rgbf color = Rgbf(0.2F, 0.6F, 0.1F) * inv_pi;
    EXPECT_TRUE(is_near(lane_of(lobes.evaluate({0, 0, -1}).bsdf_cos, 0), color * 0.25F, 1e-6F));
    EXPECT_TRUE(is_near(lane_of(lobes.evaluate({0, 0, 1}).bsdf_cos, 0), color * 0.75F, 1e-6F));
}

TEST(OpenPbr, HighlightsStretchAlongTheTangent) {
    const auto along_over_across = [](const std::string& grain) {
        const LobeStack lobes =
            lobes_of(*Workspace().material(openpbr(all_metal + brushed + grain)), {0, 0, 1});
        return (lobes.evaluate({0.4F, 0.4F, 0.8246F}).pdf /
                lobes.evaluate({0.4F, -0.4F, 0.8246F}).pdf)[0];
    };
    EXPECT_NEAR(along_over_across(""), 1, 1e-4);
    const float turned = along_over_across(number("specular_rotation", 0.125));
    EXPECT_GT(turned, 5);
    EXPECT_NEAR(along_over_across("<vector name='geometry_tangent' value='2, 2, 1'/>"), turned,
                1e-3);
}

TEST(OpenPbr, StaysFiniteAtTheEndsOfItsRanges) {
    const Workspace workspace;
    const std::string layers = number("base_metalness", 0.3) + number("transmission_weight", 0.5) +
                               number("subsurface_weight", 0.5) + number("coat_weight", 1) +
                               rgb("coat_color", "1, 0.5, 0") + number("fuzz_weight", 0.5) +
                               number("thin_film_weight", 0.5) + rgb("base_color", "1, 0.5, 0");
    for (const char* name :
         {"specular_ior", "coat_ior", "thin_film_ior", "specular_weight", "specular_color",
          "specular_f0_tint", "thin_film_thickness", "subsurface_radius"}) {
        for (const double value : {1e-6, 1.0, 1e6}) {
            for (const std::string& form : {std::string(), smooth_base, thin_wall}) {
                SCOPED_TRACE(number(name, value) + form);
                expect_finite_on_degenerate_input(
                    *workspace.material(openpbr(layers + form + number(name, value))));
            }
        }
    }
}

TEST(OpenPbr, AThousandOfThemShareOneTable) {
    std::string scene = path_tracer() + camera_at("0,0,5", 1) + emitter("constant");
    for (int index = 1; index <= 1000; ++index)
        scene += shape("sphere", openpbr(number("specular_roughness", index / 1000.0) +
                                         number("specular_ior", 1 + index / 500.0)));
    const auto table =
        test_context().tables().get<GgxQuadratureTable>(GgxQuadratureTable::Key{false});
    const long before = table.use_count();
    const Shot shot = Workspace().load(scene);
    EXPECT_EQ(table.use_count() - before, 2000) << "one for each base and each coat";
}

}  // namespace
}  // namespace scrim
