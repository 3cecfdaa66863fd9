#pragma once

#include "integrator/guiding/direction_map.h"
#include "integrator/guiding/grid.h"

namespace scrim {

/// What earlier passes found out about one box of the grid.
template <class T>
struct BasicAdvice {
    T guided_share = 0;  // Of the matte bounces.

    /// For unit throughput, per root of the work that it takes: the root mean square of what a
    /// bounce brings back, and its deviation. Below 0 if nothing is known.
    T worth = -1, spread = 0;
    T visibility = 1;  // The root of the share of shadow rays that arrive, by their squared light.
};

using Advice = BasicAdvice<Float>;

/// All that a render has learnt. It changes only between passes. Boxes that paths often reach have
/// a *cell*; cell 0 stands for the rest.
struct Knowledge {
    static constexpr int most_cells = 1 << 13;
    using LightShares = std::array<float, LightTree::most_clusters>;

    explicit Knowledge(const Grid& boxes) : grid(boxes) {}

    bool is_worth_using = true;
    bool skips_shadow_rays = true;
    Grid grid;
    std::vector<int32_t> cell_of_slot = std::vector<int32_t>(Grid::slot_count);
    std::vector<BasicAdvice<float>> advice{1};
    std::vector<DirectionMap> directions{1};
    std::vector<LightShares> light_shares{LightShares{}};  // All 0 where nothing is known.

    /// By pixel of the crop: the light at which a contribution is just worth one vertex of work,
    /// inverted. 0 before that is known.
    std::vector<float> urgency;
};

}  // namespace scrim
