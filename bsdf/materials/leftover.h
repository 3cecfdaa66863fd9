#pragma once

#include <functional>

#include "bsdf/lobe_stack.h"
#include "bsdf/lobes/view_grid.h"

namespace scrim {

/// The share of light that some isotropic lobes do not scatter, by the cosine of the view. It is
/// measured by sampling them, for stacks whose albedo no general table can hold.
class Leftover {
public:
    using AddLobes = std::function<void(const SurfacePoint&, LobeStack&)>;

    /// `side` is 1 for views of the front, and -1 for the back. The lobes may use no texture.
    Leftover(float side, int samples, const AddLobes& add_lobes);

    Float operator()(Float cosine) const { return table_({sqrt(abs(cosine))}); }
    float mean() const { return mean_; }

private:
    Table<1> table_;
    float mean_;
};

}  // namespace scrim
