#pragma once

#include <array>

#include "core/color/rgb.h"

namespace scrim {

/// A prelit render keeps these sums for each pixel, and each has its own copy of the AOVs.
enum class Accumulator {
    synthetic,         // What comes from CG that the camera sees.
    relit_irradiance,  // What a white proxy would return, in each world. These two make the ratio.
    photographed_irradiance,
    relit_extra,  // What is added as it is: gloss, and whatever shows no proxy.
    photographed_extra,
    count
};

/// What it notes of the camera's first hits. The values are offsets, so colours take three.
enum class PrelitChannel {
    shown = 0,      // The photographed radiance that no CG hides.
    uncovered = 3,  // The fraction that no CG hides.
    backdrop = 6,   // The plate's pixel; not a sum.
    fallback = 9,   // The albedo of proxies that nothing projects onto.
    ratios = 12,    // The samples that went to the irradiance accumulators,
    bounds = 13,    // the sum of their `max_albedo`,
    proxies = 14,   // and the fraction of the pixel that their proxies take.
    count = 15
};

/// Where these are among the film's channels. An accumulator starts with its total.
struct PrelitLayout {
    int accumulator_width = 0;

    int of(Accumulator accumulator) const { return int(accumulator) * accumulator_width; }
    int of(PrelitChannel channel) const { return of(Accumulator::count) + int(channel); }
};

}  // namespace scrim
