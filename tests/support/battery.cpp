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

TEST_P(Battery, DrawsDirectionsWithTheDensityItReports) {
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
        EXPECT_TRUE(
            sampled.agrees_with(std::accumulate(bins.begin(), bins.end(), 0.0), quadrature_error))
            << "at cosine " << cosine;
    }
}

TEST_P(Battery, IsReciprocalWhereItClaimsToBe) {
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
        EXPECT_TRUE(
            estimate_albedo(*material, direction_at(cosine)).is_at_most(1, GetParam().allowed_gain))
            << "at cosine " << cosine;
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

Estimate estimate_albedo(const Material& material, const Vec3& to_viewer, int samples) {
    const LobeStack lobes = lobes_of(material, to_viewer);
    Random random(4);
    Estimate albedo;
    for (int drawn = 0; drawn < samples; drawn += lane_count) {
        const BsdfSample bounce = lobes.sample(random.next3());
        albedo.add_lanes(bounce.weight.r * square(bounce.eta));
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
