#pragma once

#include "apps/comp/grade.h"

namespace scrim {

/// Changes the beauty, the graded layers, the shadow groups of graded light groups, and a prelit
/// render's twins and multiplier.
void rebalance(Image& image, const Grade& grade);

/// Whether `rebalance` makes this channel untrue and cannot mend it.
bool is_stale(const std::string& channel, const Grade& grade);

}  // namespace scrim
