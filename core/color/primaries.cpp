#include "core/color/primaries.h"

#include <array>
#include <bit>

namespace scrim {
namespace {

constexpr std::array<Chromaticities, 5> standard_spaces{rec709, aces_ap0, aces_ap1, rec2020,
                                                        p3_d65};

Vec3f xyz_of(const Chromaticities::Point& point) {
    return {point.x, point.y, 1 - point.x - point.y};
}

Vec3f white_of(const Chromaticities& space) { return xyz_of(space.white) / space.white.y; }

Chromaticities::Point chromaticity_of(const Vec3f& xyz) {
    const float sum = xyz.x + xyz.y + xyz.z;
    return {xyz.x / sum, xyz.y / sum};
}

/// With each axis scaled so that (1, 1, 1) leads to `white`.
Transform balanced(const Transform& axes, const Vec3f& white) {
    const Vec3f scale = inverse(axes).vector(white);
    return {axes.x * scale.x, axes.y * scale.y, axes.z * scale.z};
}

/// Loose enough for the other adaptations in use, and too tight to take ACEScg for Rec. 2020.
bool is_nearly_identity(const Transform& matrix) {
    return std::max({length(matrix.x - Vec3f(1, 0, 0)), length(matrix.y - Vec3f(0, 1, 0)),
                     length(matrix.z - Vec3f(0, 0, 1))}) < 0.015F;
}

}  // namespace

bool are_alike(const Chromaticities& a, const Chromaticities& b) {
    using Numbers = std::array<float, 8>;
    return std::ranges::equal(std::bit_cast<Numbers>(a), std::bit_cast<Numbers>(b),
                              [](float x, float y) { return std::abs(x - y) < 1e-3F; });
}

Transform xyz_matrix(const Chromaticities& space) {
    return balanced({xyz_of(space.red), xyz_of(space.green), xyz_of(space.blue)}, white_of(space));
}

Transform conversion_matrix(const Chromaticities& from, const Chromaticities& to) {
    const Transform cones_to_xyz = inverse(
        {{0.8951F, -0.7502F, 0.0389F}, {0.2664F, 1.7135F, -0.0685F}, {-0.1614F, 0.0367F, 1.0296F}});
    const Transform adaptation =
        balanced(cones_to_xyz, white_of(to)) * inverse(balanced(cones_to_xyz, white_of(from)));
    return inverse(xyz_matrix(to)) * adaptation * xyz_matrix(from);
}

Chromaticities identify_primaries(const Transform& to_xyz) {
    const Chromaticities measured{chromaticity_of(to_xyz.x), chromaticity_of(to_xyz.y),
                                  chromaticity_of(to_xyz.z),
                                  chromaticity_of(to_xyz.vector({1, 1, 1}))};
    for (const Chromaticities& standard : standard_spaces) {
        if (is_nearly_identity(conversion_matrix(standard, measured))) return standard;
    }
    return measured;
}

}  // namespace scrim
