#include "tests/support/battery.h"

#include <numeric>

#include "core/sampling/warp.h"

namespace scrim {
namespace {

constexpr std::array view_cosines{0.95F, 0.5F, 0.12F, -0.4F, -0.9F};

/// Bins of equal polar angle and azimuth.
struct SphereGrid {
    static constexpr int rows = 20;
    static constexpr int columns = 40;
    static constexpr size_t bins = size_t{rows} * columns;

    static Int bin_of(const Vec3& v) {
        return min(Int(acos(v.z) * (rows * inv_pi)), rows - 1) * columns +
               min(Int(turns_of(v.x, v.y) * columns), columns - 1);
    }

    static std::vector<double> integrate(auto&& density) {
        constexpr int steps = 48;
        std::vector<double> integrals(bins);
        for (int y = 0; y < rows * steps; ++y) {
            const SinCos polar = sin_cos((float(y) + 0.5F) * pi / (rows * steps));
            for (int x = 0; x < columns * steps; x += lane_count) {
                const Float turns = (Float(lane_index() + x) + 0.5F) / (columns * steps);
                const Float values =
                    density(spherical_direction(polar.sin, polar.cos, turns)) * polar.sin;
                for_each_lane(true, [&](int lane) {
                    integrals[y / steps * columns + x / steps] +=
                        values[lane] * (2 * pi * pi / (bins * steps * steps));
                });
            }
        }
        return integrals;
    }
};

/// The three tests after this one would pass for a black material.
TEST_P(Battery, ScattersLightByTheKindOfLobeThatItClaims) {
    const MaterialPtr material = Workspace().material(GetParam().xml);
    const LobeStack lobes = lobes_of(*material, direction_at(0.5F));
    constexpr int samples = 4096;
    int lit = 0, with_density = 0;
    for (int first = 0; first < samples; first += lane_count) {
        const BsdfSample bounce = lobes.sample(lattice_point(lane_index() + first, samples));
        lit += count(mean(bounce.weight) > 0);
        with_density += count((mean(bounce.weight) > 0) & (bounce.pdf > 0));
    }
    if (GetParam().is_delta) {
        EXPECT_EQ(lit, samples);
        EXPECT_EQ(with_density, 0);
    } else {
        EXPECT_GT(with_density, samples / 10);
    }
}

TEST_P(Battery, DrawsDirectionsWithTheDensityItReports) {
    if (GetParam().is_delta) GTEST_SKIP() << "delta lobes have no density";
    constexpr int samples = 200'000;
    const MaterialPtr material = Workspace().material(GetParam().xml);
    Random random(1);
    for (const float cosine : view_cosines) {
        const LobeStack lobes = lobes_of(*material, direction_at(cosine));
        std::vector<double> observed(SphereGrid::bins);
        for (int drawn = 0; drawn < samples; drawn += lane_count) {
            const BsdfSample bounce = lobes.sample(random.next3());
            const Int bin = SphereGrid::bin_of(bounce.to_light);
            for_each_lane(bounce.pdf > 0, [&](int lane) { ++observed[bin[lane]]; });
        }
        const auto expected =
            SphereGrid::integrate([&](const Vec3& v) { return lobes.evaluate(v).pdf * samples; });
        EXPECT_TRUE(passes_chi_square(observed, expected)) << "at cosine " << cosine;
    }
}

TEST_P(Battery, SamplesAllTheLightThatItScatters) {
    if (GetParam().is_delta) GTEST_SKIP() << "delta lobes have no density";
    const MaterialPtr material = Workspace().material(GetParam().xml);
    Random random(2);
    for (const float cosine : view_cosines) {
        const LobeStack lobes = lobes_of(*material, direction_at(cosine));
        Estimate sampled;
        for (int drawn = 0; drawn < 100'000; drawn += lane_count) {
            const BsdfSample bounce = lobes.sample(random.next3());
            sampled.add_lanes(where(bounce.pdf > 0, mean(bounce.weight)));
        }
        const auto bins =
            SphereGrid::integrate([&](const Vec3& v) { return mean(lobes.evaluate(v).bsdf_cos); });
        constexpr double quadrature_error = 1e-3;
        // As a difference, so that the precision is a fraction of the incoming light.
        const Estimate difference =
            sampled.scaled(1, -std::accumulate(bins.begin(), bins.end(), 0.0));
        EXPECT_TRUE(difference.agrees_with(0, quadrature_error)) << "at cosine " << cosine;
    }
}

TEST_P(Battery, IsReciprocalWhereItClaimsToBe) {
    if (GetParam().is_delta) GTEST_SKIP() << "delta lobes have no density";
    if (!GetParam().is_reciprocal) GTEST_SKIP() << "this model is not reciprocal";
    const MaterialPtr material = Workspace().material(GetParam().xml);
    const auto basic_bsdf = [&](const Vec3& to_viewer, const Vec3& to_light) {
        const Float viewer_ior = select(to_viewer.z < 0, GetParam().inner_ior, 1.F);
        return mean(lobes_of(*material, to_viewer).evaluate(to_light).bsdf_cos) /
               (abs(to_light.z) * square(viewer_ior));
    };
    Random random(3);
    for (int drawn = 0; drawn < 4000; drawn += lane_count) {
        const Vec3 a = square_to_sphere(random.next3().xy());
        const Vec3 b = square_to_sphere(random.next3().xy());
        const Float forth = basic_bsdf(a, b);
        const Float back = basic_bsdf(b, a);
        for_each_lane(true, [&](int lane) {
            ASSERT_NEAR(forth[lane], back[lane], 1e-4 + 2e-3 * forth[lane])
                << "at cosines " << a.z[lane] << " and " << b.z[lane];
        });
    }
}

TEST_P(Battery, GainsNoEnergy) {
    const MaterialPtr material = Workspace().material(GetParam().xml);
    for (const float cosine : view_cosines) {
        for (const Estimate& channel : estimate_albedo(*material, direction_at(cosine)))
            EXPECT_TRUE(channel.is_at_most(1, GetParam().allowed_gain)) << "at cosine " << cosine;
    }
}

/// Everything that the path tracer reads of a stack, in one lane.
std::vector<float> results_in(int lane, const LobeStack& lobes, const Vec3& to_light,
                              const Vec3& u) {
    const auto [value, pdf] = lobes.evaluate(to_light);
    const BsdfSample bounce = lobes.sample(u);
    std::vector<Float> results{value.r,         value.g,         value.b,        pdf,
                               bounce.weight.r, bounce.weight.g, bounce.weight.b};
    // The rest of a failed sample means nothing.
    for (const Float& part : {bounce.to_light.x, bounce.to_light.y, bounce.to_light.z, bounce.pdf,
                              bounce.eta, Float(bounce.label)})
        results.push_back(where(mean(bounce.weight) > 0, part));
    std::vector<float> in_lane(results.size());
    std::ranges::transform(results, in_lane.begin(), [&](const Float& all) { return all[lane]; });
    return in_lane;
}

TEST_P(Battery, ShadesEachLaneAsItWouldAlone) {
    const MaterialPtr material = Workspace().material(GetParam().xml);
    Random random(5);
    for (int drawn = 0; drawn < 512; drawn += lane_count) {
        const Vec3 to_viewer = square_to_sphere(random.next3().xy());
        const Vec3 to_light = square_to_sphere(random.next3().xy());
        const Vec2 uv = random.next3().xy();
        const Vec3 u = random.next3();
        const LobeStack mixed = lobes_of(*material, to_viewer, uv);
        for (int lane = 0; lane < lane_count; ++lane) {
            const auto everywhere = [&](const Vec3& v) {
                return Vec3(v.x[lane], v.y[lane], v.z[lane]);
            };
            const LobeStack uniform =
                lobes_of(*material, everywhere(to_viewer), {uv.x[lane], uv.y[lane]});
            const std::vector<float> among_others = results_in(lane, mixed, to_light, u);
            const std::vector<float> alone =
                results_in(lane, uniform, everywhere(to_light), everywhere(u));
            // A short cut for uniform batches may round differently.
            for (size_t index = 0; index < alone.size(); ++index) {
                ASSERT_NEAR(among_others[index], alone[index], 1e-6 + 1e-4 * std::abs(alone[index]))
                    << "result " << index << " at cosine " << to_viewer.z[lane];
            }
        }
    }
}

}  // namespace

LobeStack lobes_of(const Material& material, const Vec3& to_viewer, const Vec2& uv) {
    const Surface flat{.position = {uv.x, uv.y, 0},
                       .normal = {0, 0, 1},
                       .shading_normal = {0, 0, 1},
                       .uv = uv,
                       .dp_du = {1, 0, 0},
                       .dp_dv = {0, 1, 0},
                       .error_bound = 0};
    LobeStack lobes;
    material.add_lobes(SurfacePoint::seen_from(to_viewer, flat), lobes);
    return lobes;
}

Vec3 direction_at(float cosine) { return spherical_direction(complement(cosine), cosine, 0.1F); }

std::array<Estimate, 3> estimate_albedo(const Material& material, const Vec3& to_viewer,
                                        int samples) {
    const LobeStack lobes = lobes_of(material, to_viewer);
    Random random(4);
    std::array<Estimate, 3> albedo;
    for (int drawn = 0; drawn < samples; drawn += lane_count) {
        const BsdfSample bounce = lobes.sample(random.next3());
        const Rgb energy = bounce.weight * square(bounce.eta);
        albedo[0].add_lanes(energy.r);
        albedo[1].add_lanes(energy.g);
        albedo[2].add_lanes(energy.b);
    }
    return albedo;
}

double furnace_albedo(const Material& material, const Vec3& to_viewer, int samples) {
    const LobeStack lobes = lobes_of(material, to_viewer);
    Estimate albedo;
    for (int first = 0; first < samples; first += lane_count) {
        const BsdfSample bounce = lobes.sample(lattice_point(lane_index() + first, samples));
        albedo.add_lanes(bounce.weight.r * square(bounce.eta));
    }
    return albedo.mean();
}

std::pair<double, double> albedo_range(const std::string& xml, const std::vector<float>& cosines,
                                       const std::vector<float>& azimuths) {
    const MaterialPtr material = Workspace().material(xml);
    std::vector<double> albedos;
    for (const float cosine : cosines) {
        for (const float azimuth : azimuths) {
            albedos.push_back(furnace_albedo(
                *material, spherical_direction(complement(cosine), cosine, azimuth / (2 * pi))));
        }
    }
    return {std::ranges::min(albedos), std::ranges::max(albedos)};
}

void expect_finite_on_degenerate_input(const Material& material) {
    const std::vector<Vec3f> directions{{0, 0, 1},       {0, 0, -1},       {1, 0, 0},
                                        {-1, 0, 0},      {0, 1, 1e-30F},   {1, 0, 2e-6F},
                                        {-1, 0, 2e-6F},  {1, 0, -2e-6F},   {1e-20F, 0, 1},
                                        {0.6F, 0, 0.8F}, {-0.6F, 0, -0.8F}};
    const auto is_sound = [](const Rgb& value, Float pdf) {
        return all(is_finite(value) & (min_channel(value) >= 0) & is_finite(pdf) & (pdf >= 0));
    };
    constexpr std::array corners{0.F, 0.5F, almost_one};
    for (size_t view = 0; view < directions.size(); ++view) {
        const LobeStack lobes = lobes_of(material, directions[view]);
        for (size_t light = 0; light < directions.size(); ++light) {
            const LobeValue value = lobes.evaluate(directions[light]);
            ASSERT_TRUE(is_sound(value.bsdf_cos, value.pdf))
                << "directions " << view << " and " << light;
        }
        for (int corner = 0; corner < 27; ++corner) {
            const BsdfSample bounce =
                lobes.sample({corners[corner % 3], corners[corner / 3 % 3], corners[corner / 9]});
            ASSERT_TRUE(is_sound(bounce.weight, bounce.pdf))
                << "direction " << view << ", corner " << corner;
            ASSERT_NEAR(length(bounce.to_light)[0], 1, 1e-3)
                << "direction " << view << ", corner " << corner;
        }
    }
}

TEST_P(Battery, StaysFiniteOnDegenerateInput) {
    expect_finite_on_degenerate_input(*Workspace().material(GetParam().xml));
}

}  // namespace scrim
