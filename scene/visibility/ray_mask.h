// The bits of a ray mask. A ray meets a shape if the two share one.
//
// A *ray set* is the shapes that some rays see. Set 0 holds every shape, and its two bits are those
// of the worlds. Where there are two worlds each set has such a pair, and is named by the lower.
#pragma once

#include <limits>

#include "core/lanes/record.h"
#include "lights/role.h"

namespace scrim {

inline constexpr int all_shapes = relit_world;
inline constexpr int ray_set_bits = 30;

/// For the shapes that a plate or probe cannot see through.
inline constexpr int hides_from_projectors = 1 << ray_set_bits;

/// No shape has it. It marks a shadow ray whose light a shadow catcher takes.
inline constexpr int is_for_catcher = std::numeric_limits<int>::min();

/// The bits of all sets in these worlds.
constexpr int bits_of_worlds(int worlds) { return 0x15555555 * worlds; }

inline Int mask_of(Int sets, Int worlds) { return sets * worlds; }

/// Only where there are two.
inline Int worlds_in(Int mask) {
    return where((mask & bits_of_worlds(relit_world)) != 0, Int(relit_world)) |
           where((mask & bits_of_worlds(photographed_world)) != 0, Int(photographed_world));
}

inline Int without_world(Int mask, int world) { return mask & ~bits_of_worlds(world); }

}  // namespace scrim
