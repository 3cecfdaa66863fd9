#include "core/color/spectrum.h"
#include "core/sampling/distribution.h"
#include "core/sampling/solid_angle.h"
#include "core/sampling/warp.h"
#include "tests/support/statistics.h"

namespace scrim {
namespace {

constexpr int samples = 200'000;
constexpr int side = 8;

/// Tests `draw(u)`, a point of the unit square, against the density `pdf(point)`.
testing::AssertionResult follows(auto&& draw, auto&& pdf) {
    std::vector<double> observed(size_t{side} * side);
    std::vector<double> expected(observed.size());
    const auto bin_of = [](const Vec2& p) {
        return min(Int(p.y * side), side - 1) * side + min(Int(p.x * side), side - 1);
    };
    Random random(1);
    for (int drawn = 0; drawn < samples; drawn += lane_count) {
        const Int bin = bin_of(draw(random.next3().xy()));
        for_each_lane(true, [&](int lane) { ++observed[bin[lane]]; });
    }
    constexpr int steps = 512;
    for (int cell = 0; cell < steps * steps; cell += lane_count) {
        const Vec2 point =
            Vec2{Float(lane_index() + cell % steps) + 0.5F, Float(cell / steps) + 0.5F} *
            (1.F / steps);
        const Int bin = bin_of(point);
        const Float share = pdf(point) * (float(samples) / (steps * steps));
        for_each_lane(true, [&](int lane) { expected[bin[lane]] += share[lane]; });
    }
    return passes_chi_square(observed, expected);
}

TEST(Sobol, PutsOnePointInEveryElementaryInterval) {
    constexpr int bits = 8;
    for (const int dimension : {0, 1, 77}) {
        for (int x_bits = 0; x_bits <= bits; ++x_bits) {
            std::vector<int> counts(1 << bits);
            for (int first = 0; first < 1 << bits; first += lane_count) {
                const Vec2 u = Sobol(12345, UInt(lane_index() + first)).draw_2d(dimension);
                const Int cell =
                    (Int(u.y * (1 << (bits - x_bits))) << x_bits) + Int(u.x * (1 << x_bits));
                for_each_lane(true, [&](int lane) { ++counts[cell[lane]]; });
            }
            EXPECT_THAT(counts, testing::Each(1));
        }
    }
}

TEST(Sobol, IsUniformOverPixelsAndIndependentBetweenDimensions) {
    int pixel = 0;
    const auto draw = [&](const Vec2&) {
        const Sobol sobol(hash(UInt(lane_index() + (pixel += lane_count)), 0), 3);
        return Vec2{sobol.draw_2d(2).x, sobol.draw_2d(3).x};
    };
    EXPECT_TRUE(follows(draw, [](const Vec2&) { return Float(1); }));
}

TEST(Sobol, KeepsTheStrataOfEachPairAtAVertex) {
    constexpr int bits = 10;
    for (const int depth : {0, 3, 8, 77}) {
        for (int x_bits = 0; x_bits <= bits; ++x_bits) {
            std::vector<int> counts(4 << bits);
            for (int first = 0; first < 1 << bits; first += lane_count) {
                const auto [light, bounce, shadow_roulette, roulette] =
                    Sobol(12345, UInt(lane_index() + first)).draw_for_vertex(depth);
                int start = 0;
                for (const Vec2& u : {light.xy(), bounce.xy(), Vec2{light.z, bounce.z},
                                      Vec2{shadow_roulette, roulette}}) {
                    const Int cell =
                        (Int(u.y * (1 << (bits - x_bits))) << x_bits) + Int(u.x * (1 << x_bits));
                    for_each_lane(true, [&](int lane) { ++counts[start + cell[lane]]; });
                    start += 1 << bits;
                }
            }
            EXPECT_THAT(counts, testing::Each(1));
        }
    }
}

TEST(Sobol, DrawsAVertexsNumbersIndependentlyOfEachOther) {
    using Numbers = std::array<Float, word_count<VertexSamples>>;
    int pixel = 0;
    for (size_t first = 0; first < Numbers().size(); ++first) {
        for (size_t second = 0; second < first; ++second) {
            constexpr int pixels = 1 << 14, side = 8;
            std::vector<double> observed(side * side);
            for (int count = 0; count < pixels; count += lane_count) {
                const Sobol sobol(hash(UInt(lane_index() + (pixel += lane_count)), 0), 3);
                const auto u = std::bit_cast<Numbers>(sobol.draw_for_vertex(1));
                const Int bin = Int(u[first] * side) * side + Int(u[second] * side);
                for_each_lane(true, [&](int lane) { ++observed[bin[lane]]; });
            }
            EXPECT_TRUE(passes_chi_square(
                observed, std::vector<double>(side * side, double(pixels) / (side * side))))
                << first << " and " << second;
        }
    }
}

/// Over pixels, of the mean of a product of steps that are 1 or -1. Independent draws give 1 /
/// samples.
double variance_of_steps(int samples, auto&& numbers_of) {
    constexpr int pixels = 4096;
    double sum = 0;
    for (int first = 0; first < pixels; first += lane_count) {
        Float total = 0;
        for (int sample = 0; sample < samples; ++sample) {
            const Vec2 u = numbers_of(Sobol(hash(UInt(lane_index() + first), 0), sample));
            total += sign(u.x - 0.5F) * sign(u.y - 0.5F);
        }
        for_each_lane(true, [&](int lane) { sum += square(total[lane] / float(samples)); });
    }
    return sum / pixels;
}

TEST(Sobol, StratifiesTheFirstVerticesAgainstEachOtherAndTheFilm) {
    EXPECT_EQ(
        variance_of_steps(16,
                          [](const Sobol& sobol) {
                              return Vec2{sobol.draw_2d(0).x, sobol.draw_for_vertex(0).light.y};
                          }),
        0);
    EXPECT_EQ(
        variance_of_steps(
            16,
            [](const Sobol& sobol) {
                return Vec2{sobol.draw_for_vertex(0).bounce.x, sobol.draw_for_vertex(1).light.x};
            }),
        0);
}

// Both use the same matrix, so in one order their steps would agree in every sample.
TEST(Sobol, StartsAfreshWhenReseededAndAfterEightVertices) {
    constexpr int samples = 64;
    EXPECT_LT(variance_of_steps(samples,
                                [](const Sobol& sobol) {
                                    return Vec2{sobol.draw_for_vertex(0).bounce.x,
                                                sobol.reseeded().draw_for_vertex(0).bounce.x};
                                }),
              3.0 / samples);
    EXPECT_LT(
        variance_of_steps(
            samples,
            [](const Sobol& sobol) {
                return Vec2{sobol.draw_for_vertex(0).bounce.x, sobol.draw_for_vertex(8).bounce.x};
            }),
        3.0 / samples);
}

TEST(Distribution, DrawsByWeightAndNeverFromAnEmptyCell) {
    const Distribution2D cells(std::vector<float>{0, 1, 4, 0, 0, 0, 0, 0, 2, 0, 0, 9, 1, 1, 1, 1},
                               4);
    const auto draw = [&](const Vec2& u) {
        const Distribution2D::Pick pick = cells.sample(u);
        EXPECT_TRUE(all(pick.pdf > 0));
        return (Vec2{Float(pick.column), Float(pick.row)} + pick.remainder) * 0.25F;
    };
    EXPECT_TRUE(
        follows(draw, [&](const Vec2& p) { return cells.pdf(Int(p.x * 4), Int(p.y * 4)); }));
    EXPECT_NEAR(cells.pdf(3, 2)[0], 16 * 9 / 20.0, 1e-5);
}

TEST(BilinearDensity, DrawsWithItsDensity) {
    const BilinearDensity density{{0, 3, 1, 0.2F}};
    EXPECT_TRUE(follows([&](const Vec2& u) { return density.sample(u); },
                        [&](const Vec2& p) { return density.pdf(p); }));
}

/// Steradians per unit of area, at a point of a plane that lies across z.
Float steradians_per_area(const Vec3& point) {
    return abs(point.z) / (squared_length(point) * length(point));
}

TEST(SphericalRectangle, IsSampledEvenlyOverItsSolidAngle) {
    const Vec2 size{2, 1};
    for (const Vec3 corner : {Vec3(-0.5F, -0.2F, 0.3F), Vec3(1, 2, -1.5F), Vec3(-3, -0.5F, 0.1F)}) {
        const SphericalRectangle view(corner, size);
        const auto pdf = [&](const Vec2& p) {
            return steradians_per_area(corner + Vec3(p.x * size.x, p.y * size.y, 0)) * size.x *
                   size.y / view.solid_angle();
        };
        EXPECT_TRUE(follows([&](const Vec2& u) { return view.sample(u); }, pdf));
    }
}

TEST(SphericalTriangle, IsSampledEvenlyOverItsSolidAngle) {
    for (const Vec3 a : {Vec3(-0.3F, -0.2F, 0.2F), Vec3(1, 2, -1.5F)}) {
        const SphericalTriangle view(a, a + Vec3(1, 0, 0), a + Vec3(0, 1, 0));
        // The triangle is unfolded over the whole square, so that its long side cuts no bin.
        const auto draw = [&](const Vec2& u) {
            const Vec3 direction = view.sample(u);
            const Vec3 point = direction * (a.z / direction.z) - a;
            return Vec2{saturate(point.x), saturate(point.y / (1 - point.x))};
        };
        const auto pdf = [&](const Vec2& p) {
            return steradians_per_area(a + Vec3(p.x, p.y * (1 - p.x), 0)) * (1 - p.x) /
                   view.solid_angle();
        };
        EXPECT_TRUE(follows(draw, pdf));
    }
}

// The numbers are Mitsuba 3.9.1's.
TEST(Spectrum, BecomesTheSameRgbAsInMitsuba) {
    const Rgbf light = light_to_rgb({{400, 0}, {500, 8}, {600, 15.6F}, {700, 18.4F}}, {});
    EXPECT_LT(length(Vec3f(light.r, light.g, light.b) - Vec3f(20.7108F, 10.8546F, 2.77115F)), 2e-3);
    const Rgbf surface =
        reflectance_to_rgb({{400, 0.1F}, {500, 0.8F}, {600, 0.3F}, {700, 0.6F}}, {});
    EXPECT_LT(
        length(Vec3f(surface.r, surface.g, surface.b) - Vec3f(0.221374F, 0.618595F, 0.469112F)),
        2e-3);
}

TEST(Spectrum, OfABlackBodyLiesOnThePlanckianLocus) {
    const Vec3f xyz =
        WorkingSpace().to_xyz(light_to_rgb(blackbody(2856), {}));  // CIE illuminant A.
    EXPECT_NEAR(xyz.x / (xyz.x + xyz.y + xyz.z), 0.44757, 2e-4);
    EXPECT_NEAR(xyz.y / (xyz.x + xyz.y + xyz.z), 0.40745, 2e-4);
}

}  // namespace
}  // namespace scrim
