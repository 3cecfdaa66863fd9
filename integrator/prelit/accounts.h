#pragma once

#include <array>

#include "core/color/rgb.h"

namespace scrim {

/// A prelit render keeps these sums for each pixel, and each has its own copy of the layers.
enum class Account {
    synthetic,    // What comes from CG that the camera sees.
    relit_matte,  // What a white stand-in would return, in each world. These two make the ratio.
    photographed_matte,
    relit_extra,  // What is added as it is: gloss, and whatever shows no stand-in.
    photographed_extra,
    count
};

/// What it notes of the camera's first hits. The values are offsets, so colours take three.
enum class Meter {
    shown = 0,       // The photographed radiance that no CG hides.
    uncovered = 3,   // The share that no CG hides.
    backdrop = 6,    // The plate's pixel; not a sum.
    fallback = 9,    // The albedo of stand-ins that nothing projects onto.
    ratios = 12,     // The samples that went to the matte accounts,
    bounds = 13,     // the sum of their `max_albedo`,
    stand_ins = 14,  // and the share of the pixel that their stand-ins take.
    count = 15
};

/// Where these are among the film's channels. An account starts with its total.
struct PrelitChannels {
    int account_width = 0;

    int of(Account account) const { return int(account) * account_width; }
    int of(Meter meter) const { return of(Account::count) + int(meter); }
};

}  // namespace scrim
