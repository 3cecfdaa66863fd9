#pragma once

#include "core/geometry/surface_context.h"

namespace scrim {

inline Float footprint_in_uv(const Surface& at) {
    const Float area = length(cross(at.dp_du, at.dp_dv));
    return where(area > 0, context_of(at).footprint() / sqrt(area));
}

/// How much is left of detail with cells of size 1, under a footprint of this width.
inline Float detail_left(Float width) { return smoothstep(saturate(2 - 2 * width)); }

}  // namespace scrim
