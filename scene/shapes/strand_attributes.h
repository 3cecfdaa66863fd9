#pragma once

#include "scene/shapes/shape.h"

namespace scrim {

/// From 0 at each strand's root to 1 at its tip, by length.
Primvar strand_positions(const Curves& curves);

/// For each segment, the uv of the scalp's point that is nearest to its strand's root. The scalp is
/// all that one node made of a mesh or a quadric.
Primvar scalp_uvs(const Curves& curves, std::span<const ShapePtr> scalp);

}  // namespace scrim
