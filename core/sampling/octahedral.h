// The octahedral map between the unit sphere and the square [-1, 1]^2.
#pragma once

#include "core/math/vector.h"

namespace scrim {

inline Vec2 folded_where(Mask is_below, const Vec2& p) {
    return select(is_below, Vec2{(1 - abs(p.y)) * sign(p.x), (1 - abs(p.x)) * sign(p.y)}, p);
}

struct OctahedralPoint {
    Vec2 at;
    Float steradians;  // For each unit of the square's area.
};

inline OctahedralPoint to_octahedral(const Vec3& direction) {
    const Float size = abs(direction.x) + abs(direction.y) + abs(direction.z);
    return {folded_where(direction.z < 0, direction.xy() * (1 / size)), size * square(size)};
}

inline Vec3 from_octahedral(const Vec2& p) {
    const Float z = 1 - abs(p.x) - abs(p.y);
    const Vec2 unfolded = folded_where(z < 0, p);
    return normalize(Vec3(unfolded.x, unfolded.y, z));
}

}  // namespace scrim
