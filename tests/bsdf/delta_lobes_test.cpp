#include <complex>

#include "bsdf/lobes/fresnel.h"
#include "tests/support/battery.h"

namespace scrim {
namespace {

/// From the complex amplitudes, for unpolarised light.
double true_reflectance(double cosine, std::complex<double> index) {
    const auto root = std::sqrt(index * index - (1 - cosine * cosine));
    const auto along = index * index * cosine;
    return (std::norm((cosine - root) / (cosine + root)) +
            std::norm((along - root) / (along + root))) /
           2;
}

TEST(Fresnel, MatchesTheComplexAmplitudes) {
    for (const std::complex<double> index :
         {std::complex(1.5, 0.0), {0.7, 0.0}, {0.2, 3.9}, {2.8, 1.6}}) {
        for (const double cosine : {1.0, 0.8, 0.3, 0.01}) {
            const double truth = true_reflectance(cosine, index);
            EXPECT_NEAR(
                conductor_reflectance(float(cosine), float(index.real()), float(index.imag()))[0],
                truth, 1e-5);
            if (index.imag() == 0)
                EXPECT_NEAR(dielectric_reflectance(float(cosine), float(index.real()))[0], truth,
                            1e-5);
        }
    }
}

/// What the samples on one side of the surface should be.
struct DeltaLobe {
    double probability;
    Rgb weight;
    float eta = 1;
};

/// Directions follow from the law of reflection and from Snell's.
void expect_delta_lobes(const std::string& xml, float cosine, const DeltaLobe& reflected,
                        const DeltaLobe& transmitted) {
    SCOPED_TRACE(xml + " at cosine " + std::to_string(cosine));
    const Vec3 to_viewer = direction_at(cosine);
    const LobeStack lobes = lobes_of(*Workspace().material(xml), to_viewer);
    constexpr int samples = 1 << 14;
    int reflections = 0;
    for (int first = 0; first < samples; first += lane_count) {
        const Float stratified = (Float(lane_index() + first) + 0.5F) / samples;
        const BsdfSample bounce = lobes.sample({stratified, 0.3F, 0.7F});
        const Mask reflects = bounce.to_light.z * cosine > 0;
        reflections += count(reflects);

        const Float eta = select(reflects, reflected.eta, transmitted.eta);
        const Float sine_squared = (1 - square(cosine)) / square(eta);
        const Float side = select(reflects, 1.F, -1.F) * std::copysign(1.F, cosine);
        const Vec3 direction(-to_viewer.x / eta, -to_viewer.y / eta, side * sqrt(1 - sine_squared));
        const Rgb error = bounce.weight - select(reflects, reflected.weight, transmitted.weight);
        ASSERT_TRUE(all(length(bounce.to_light - direction) < 1e-5F)) << "the direction";
        ASSERT_TRUE(all(abs(error.r) + abs(error.g) + abs(error.b) < 3e-5F)) << "the weight";
        ASSERT_TRUE(all((abs(bounce.eta - eta) < 1e-6F) & (bounce.pdf == 0)));
    }
    EXPECT_NEAR(reflections, reflected.probability * samples, 1);
    EXPECT_NEAR(samples - reflections, transmitted.probability * samples, 1);
}

const DeltaLobe no_lobe{0, Rgb(0)};
constexpr std::array delta_cosines{1.F, 0.8F, 0.5F, 0.05F, -0.05F, -0.7F, -0.8F, -1.F};
const std::string index_of_glass = number("int_ior", 1.5) + number("ext_ior", 1);

TEST(DeltaLobes, AConductorReflectsByFresnelInEachChannel) {
    const std::string xml =
        bsdf("conductor", rgb("eta", "0.2, 0.9, 1.4") + rgb("k", "3.9, 2.4, 1.6"));
    for (const float cosine : {1.F, 0.8F, 0.5F, 0.05F}) {
        const auto with = [&](double eta, double k) {
            return float(true_reflectance(cosine, {eta, k}));
        };
        const Rgb weight(with(0.2, 3.9), with(0.9, 2.4), with(1.4, 1.6));
        expect_delta_lobes(xml, cosine, {1, weight}, no_lobe);
    }
}

/// Total internal reflection starts between the cosines -0.7 and -0.8.
TEST(DeltaLobes, ADielectricChoosesByFresnelAndScalesRadiance) {
    for (const float cosine : delta_cosines) {
        const float eta = cosine > 0 ? 1.5F : 1 / 1.5F;
        const double reflectance = true_reflectance(std::abs(cosine), eta);
        expect_delta_lobes(bsdf("dielectric", index_of_glass), cosine, {reflectance, Rgb(1)},
                           {1 - reflectance, Rgb(1 / square(eta)), eta});
    }
}

TEST(DeltaLobes, AThinDielectricSumsTheBouncesBetweenItsFaces) {
    for (const float cosine : delta_cosines) {
        const double once = true_reflectance(std::abs(cosine), 1.5);
        double passed = 0;
        for (int round_trips = 0; round_trips < 100; ++round_trips)
            passed += square(1 - once) * std::pow(once, 2 * round_trips);
        expect_delta_lobes(bsdf("thindielectric", index_of_glass), cosine, {1 - passed, Rgb(1)},
                           {passed, Rgb(1)});
    }
}

TEST(DeltaLobes, NullLetsEverythingStraightThrough) {
    for (const float cosine : delta_cosines)
        expect_delta_lobes(bsdf("null"), cosine, no_lobe, {1, Rgb(1)});
}

}  // namespace
}  // namespace scrim
