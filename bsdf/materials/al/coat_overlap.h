#pragma once

#include "bsdf/materials/al/coat.h"

namespace scrim {

/// How much more two plain coats pass than the product of what each would. The upper one dims the
/// lower from the light's side too, and what it takes there is left for the base.
class CoatOverlap {
public:
    CoatOverlap(const AlCoat& upper, const AlCoat& lower);

    Float operator()(const CoatCover& upper, const CoatCover& lower, Float cosine) const;

    /// The same for the means over all views.
    Float mean(const CoatCover& upper, const CoatCover& lower) const;

private:
    // By the roughness and the index of each coat. Both are linear in each strength.
    Table<5> by_view_;
    Table<4> mean_;
};

}  // namespace scrim
