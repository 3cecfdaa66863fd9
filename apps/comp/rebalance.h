#pragma once

#include "apps/comp/grade.h"

namespace scrim {

/// A plate is starved where gains leave it this many times less light. It keeps its brightness, so
/// all that CG adds to it grows by as much.
inline constexpr int starved_plate_ratio = 4;

/// Changes the beauty, the graded layers, the shadow groups of graded light groups, and a prelit
/// render's plate AOVs and multiplier. Returns the share of the picture where the plate is starved.
double rebalance(Image& image, const Grade& grade);

/// Whether `rebalance` makes this channel untrue and cannot mend it.
bool is_stale(const std::string& channel, const Grade& grade);

}  // namespace scrim
