// Noise functions of a point, with detail of about size 1.
#pragma once

#include "core/math/vector.h"

namespace scrim {

/// Perlin's gradient noise with his 2002 fade, in four dimensions. It is signed, and 0 on the
/// lattice.
Float perlin_noise(const Vec3& point, Float time, uint32_t seed = 0);

struct SlopedNoise {
    Float value;
    Vec3 gradient;
};

/// Simplex noise whose gradients have turned by `angle` (Perlin and Neyret 2001; Gustavson 2005).
SlopedNoise flow_noise(const Vec3& point, const SinCos& angle);

struct CellPoint {
    Float distance;
    Vec3 position;
    UInt bits;  // Random, and its own.
};

/// The three nearest points, in order, where each lattice cell has one (Worley 1996). `jitter` from
/// 0 to 1 is how far they stray from the centres. Only the first `exact` are sure to be right.
std::array<CellPoint, 3> nearest_cell_points(const Vec3& point, Float jitter, int exact);

/// The same with points in a plane.
std::array<CellPoint, 3> nearest_cell_points(const Vec2& point, Float jitter, int exact);

/// Sparse convolution noise (Lagae et al. 2009), with a random phase (Lagae and Drettakis 2011).
struct GaborNoise {
    enum class Kind { isotropic, anisotropic, hybrid };

    Kind kind;
    Vec3 wave;  // In cycles a unit. Isotropic noise has one cycle a unit, and hybrid noise takes
                // its length.
    Float bandwidth, impulses;

    /// The kernel's envelope is exp(-pi a² x²).
    Float envelope_rate() const;

    /// Its standard deviation is a sixth.
    Float operator()(const Vec3& point) const;
};

}  // namespace scrim
