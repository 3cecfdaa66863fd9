#pragma once

#include "core/color/rgb.h"
#include "integrator/path/path_column.h"
#include "scene/visibility/ray_mask.h"

namespace scrim {

/// What a pixel sums of the shadow catchers that it sees. The values are offsets.
enum class CatcherChannel {
    unshadowed = 0,  // Their light in the photographed world, which lacks all else.
    kept = 3,        // The part of that which the other shapes leave them.
    coverage = 6,
    count = 7
};

/// Where a path's light goes, in a scene with shadow catchers.
struct CatcherRouting {
    static constexpr int never = -1;

    Int worlds = relit_world;
    Rgb caught{
        0};  // The share of its light that is the catcher's. Tinted glass leaves less than 1.

    /// The path's scatterings when it met a shape that only the relit world has. What it finds from
    /// there on is colour.
    Int met_synthetic = never;

    Mask is_caught() const { return ~is_black(caught) & (met_synthetic == never); }

    Int ray_mask_to(Int worlds_of_light, Int sets) const {
        return mask_of(sets, worlds & worlds_of_light) |
               where(is_caught() & (worlds_of_light == both_worlds), Int(is_for_catcher));
    }
};

}  // namespace scrim
