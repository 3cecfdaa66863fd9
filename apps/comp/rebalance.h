#pragma once

#include "apps/comp/grade.h"

namespace scrim {

/// Changes the beauty, the graded layers, and the shadow groups of graded light groups.
void rebalance(Image& image, const Grade& grade);

/// The layers that `rebalance` makes untrue and cannot mend.
std::vector<std::string> stale_layers(const Image& image, const Grade& grade);

}  // namespace scrim
