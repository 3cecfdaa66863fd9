#pragma once

#include "core/sampling/sobol.h"

namespace scrim {

/// A cell of the unit lattice, whose number is a sum over its axes, so that a step is one addition.
struct LatticeCell {
    static constexpr uint32_t x_step = 0x8da6b343U, y_step = 0xd8163841U, z_step = 0xcb1ab31fU,
                              w_step = 0x9e3779b1U;

    Vec3 corner;
    UInt number;

    static LatticeCell around(const Vec3& point) {
        const Vec3 corner{floor(point.x), floor(point.y), floor(point.z)};
        return {corner, UInt(Int(corner.x)) * x_step + UInt(Int(corner.y)) * y_step +
                            UInt(Int(corner.z)) * z_step};
    }

    /// Random bits for a neighbour.
    UInt bits_at(int x, int y, int z) const {
        return hash(number + (uint32_t(x) * x_step + uint32_t(y) * y_step + uint32_t(z) * z_step));
    }
};

/// Three numbers in (0, 1), from ten bits each.
inline Vec3 point_from(UInt bits) {
    const auto part = [&](int shift) {
        return (Float(Int((bits >> shift) & 1023U)) + 0.5F) * (1.F / 1024);
    };
    return {part(0), part(10), part(20)};
}

/// The squared distance from a point of the unit cell to a neighbour of that.
inline Float squared_gap(const Vec3& within, int x, int y, int z) {
    const auto gap = [](Float place, int cell) {
        return square(max(max(cell - place, place - (cell + 1)), 0));
    };
    return gap(within.x, x) + gap(within.y, y) + gap(within.z, z);
}

}  // namespace scrim
