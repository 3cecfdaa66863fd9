#include "bsdf/textures/noise/lattice.h"
#include "bsdf/textures/noise/noise.h"
#include "core/sampling/warp.h"

namespace scrim {
namespace {

Float smootherstep(Float t) { return t * t * t * polynomial(t, 10.F, -15.F, 6.F); }

/// Each byte is one component of the gradient, from -1 to 1.
Float ramp(UInt bits, const Vec3& offset, Float time_offset) {
    const auto part = [&](int shift) { return Float(Int(bits << shift)); };
    return part(0) * offset.x + part(8) * offset.y + part(16) * offset.z + part(24) * time_offset;
}

Float perlin_layer(const LatticeCell& cell, const Vec3& within, Float time_offset) {
    const Vec3 blend{smootherstep(within.x), smootherstep(within.y), smootherstep(within.z)};
    const auto corner = [&](int x, int y, int z) {
        return ramp(cell.bits_at(x, y, z), within - Vec3(x, y, z), time_offset);
    };
    const auto edge = [&](int y, int z) { return mix(corner(0, y, z), corner(1, y, z), blend.x); };
    const auto face = [&](int z) { return mix(edge(0, z), edge(1, z), blend.y); };
    // Gradients then have the mean squared length of Perlin's, which is 2.
    return mix(face(0), face(1), blend.z) * (std::sqrt(2.F) * 0x1p-31F);
}

}  // namespace

[[gnu::flatten]] Float perlin_noise(const Vec3& point, Float time, uint32_t seed) {
    LatticeCell cell = LatticeCell::around(point);
    cell.number += UInt(Int(floor(time))) * LatticeCell::w_step + seed * 0x68e31da5U;
    const Vec3 within = point - cell.corner;
    const Float share = fract(time);
    const Float first = perlin_layer(cell, within, share);
    if (all(share == 0)) return first;
    cell.number += LatticeCell::w_step;
    return mix(first, perlin_layer(cell, within, share - 1), smootherstep(share));
}

SlopedNoise flow_noise(const Vec3& point, const SinCos& angle) {
    const auto along_diagonal = [](const Vec3& v, float factor) {
        return v + Vec3(1, 1, 1) * ((v.x + v.y + v.z) * factor);
    };
    const Vec3 skewed = along_diagonal(point, 1.F / 3);
    const LatticeCell cell = LatticeCell::around(skewed);
    const Vec3 within = skewed - cell.corner;

    // The simplex's corners step along the axes in the order of these.
    const auto one_if = [](Mask holds) { return select(holds, 1.F, 0.F); };
    const Vec3 rank{one_if(within.x >= within.y) + one_if(within.x >= within.z),
                    one_if(within.y > within.x) + one_if(within.y >= within.z),
                    one_if(within.z > within.x) + one_if(within.z > within.y)};
    SlopedNoise sum{0, {0, 0, 0}};
    for (int least = 3; least >= 0; --least) {
        const Vec3 step{one_if(rank.x >= least), one_if(rank.y >= least), one_if(rank.z >= least)};
        const Vec3 offset = along_diagonal(within - step, -1.F / 6);
        const Frame frame = Frame::around(square_to_sphere(
            point_from(LatticeCell::around(cell.corner + step).bits_at(0, 0, 0)).xy()));
        const Vec3 gradient = frame.normal * angle.cos + frame.tangent * angle.sin;
        const Float falloff = max(0.5F - squared_length(offset), 0);
        const Float cubed = falloff * square(falloff), height = dot(gradient, offset);
        sum.value += cubed * falloff * height;
        sum.gradient += gradient * (cubed * falloff) - offset * (8 * cubed * height);
    }
    constexpr float to_unit_range = 107;
    return {sum.value * to_unit_range, sum.gradient * to_unit_range};
}

}  // namespace scrim
