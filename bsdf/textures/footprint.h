#pragma once

#include "core/geometry/surface_context.h"
#include "core/sampling/sobol.h"

namespace scrim {

inline Float footprint_in_uv(const Surface& at) {
    const Float area = length(cross(at.dp_du, at.dp_dv));
    return where(area > 0, context_of(at).footprint() / sqrt(area));
}

/// How much is left of detail with cells of size 1, under a footprint of this width.
inline Float detail_left(Float width) { return smoothstep(saturate(2 - 2 * width)); }

/// What a signal adds to itself, so that a bump can follow its lost detail through any nodes.
/// `squared_rise()` is the mean square of that detail's change across the footprint. The sign is
/// random by `point`, so signals add in quadrature, and one that rests on a clamp counts by half.
Float step_in_lost_detail(const Surface& at, const Vec3& point, auto&& squared_rise) {
    const float step = context_of(at).detail_step();
    if (step == 0) return 0;
    const UInt bits = hash(std::bit_cast<UInt>(point.x + 3 * point.y + 7 * point.z));
    return select(to_unit_interval(bits) < 0.5F, step, -step) * sqrt(squared_rise());
}

}  // namespace scrim
