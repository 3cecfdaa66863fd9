// The tests that every material goes through, and with it every lobe. To enrol one, list cases:
//     INSTANTIATE_TEST_SUITE_P(Name, Battery, testing::Values(BatteryCase{...}),
//     battery_case_name);
#pragma once

#include "tests/support/workspace.h"

namespace scrim {

struct BatteryCase {
    std::string name;
    std::string xml;
    bool is_reciprocal = true;
    float inner_ior = 1;         // Relative to the outside, if light crosses the surface.
    double allowed_gain = 1e-5;  // Above an albedo of 1, for table or fitting error.
    bool is_delta = false;       // It has only delta lobes, which delta_lobes_test.cpp checks.
};

inline BatteryCase delta_case(const std::string& name, const std::string& xml) {
    return {.name = name, .xml = xml, .is_delta = true};
}

class Battery : public testing::TestWithParam<BatteryCase> {};

inline std::string battery_case_name(const testing::TestParamInfo<BatteryCase>& info) {
    return info.param.name;
}

/// A material's lobes on a flat surface that faces +z, with u along x.
LobeStack lobes_of(const Material& material, const Vec3& to_viewer, const Vec2& uv = {0.3F, 0.6F});

/// The direction at this cosine from +z, turned away from the tangents.
Vec3 direction_at(float cosine);

/// Part of the battery, which also suits materials too sharp for its quadrature.
void expect_finite_on_degenerate_input(const Material& material);

/// The first channel of the albedo by stratified samples, whose error is a small part of what a
/// table may be off by.
double furnace_albedo(const Material& material, const Vec3& to_viewer, int samples = 1 << 15);

/// The least and the most of that, over these views.
std::pair<double, double> albedo_range(const std::string& xml, const std::vector<float>& cosines,
                                       const std::vector<float>& azimuths = {0.4F});

/// The fraction of the energy that is scattered, in each channel.
std::array<Estimate, 3> estimate_albedo(const Material& material, const Vec3& to_viewer,
                                        int samples = 200'000);

}  // namespace scrim
