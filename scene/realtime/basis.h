// Sets of functions over the sphere, whose sums stand in for a multiple-scattering or diffuse cube.
#pragma once

#include <vector>

#include "core/math/vector.h"

namespace scrim {

/// Real and orthonormal, about the z axis, with no Condon-Shortley sign. l (l + 1) + m is the
/// index.
std::vector<double> spherical_harmonics(int bands, const Vec3d& direction);

// Ambient Dice (Iwanicki and Sloan 2017) keeps its numbers at the vertices of an icosahedron.
struct DiceVertex {
    Vec3d direction, tangent, bitangent;
};

const std::array<DiceVertex, 12>& dice_vertices();

/// One for each vertex. They are never negative, and sum to 1.
std::vector<double> dice_lobes(const Vec3d& direction);

// Neither patch can hold a constant, so each is applied to what the values have beyond their mean.
std::vector<double> dice_linear_patch(const Vec3d& direction);

/// The twelve values, then the slopes along the tangents, then those along the bitangents.
std::vector<double> dice_cubic_patch(const Vec3d& direction);

}  // namespace scrim
