#pragma once

#include "core/math/vector.h"

namespace scrim {

/// A guess at how much of their power some lights bring to a point at `offset` from their centre.
/// It is never 0, so it costs only noise. `rise` is that offset along their mean normal, and
/// `flatness` the length of that normal.
inline Float importance_at(const Vec3& offset, Float squared_radius, Float rise, Float flatness) {
    const Float inverse =
        inverse_sqrt(clamp(squared_length(offset) + 0.5F * squared_radius, 1e-18F, 1e18F));
    const Float cosine =
        max(rise, 0) * inverse + flatness * 0.5F * safe_sqrt(squared_radius) * inverse;
    return square(inverse) * (1.05F - flatness + 4 * cosine);
}

}  // namespace scrim
