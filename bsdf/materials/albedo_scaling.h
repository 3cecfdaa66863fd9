#pragma once

#include <functional>

#include "bsdf/lobes/lobe_stack.h"
#include "bsdf/lobes/view_grid.h"

namespace scrim {

/// A point that stands for any, to a material without textures.
SurfacePoint any_point(const Vec3& to_viewer);

/// The fraction of light that some isotropic lobes do not scatter, by the cosine of the view.
class AlbedoScaling {
public:
    using AddLobes = std::function<void(const SurfacePoint&, LobeStack&)>;

    /// Takes the first lane of `fraction(view)`.
    explicit AlbedoScaling(const std::function<Float(const Vec3&)>& fraction);

    /// By sampling, for stacks whose albedo no general table can hold. `side` is 1 for views of the
    /// front, and -1 for the back.
    static AlbedoScaling measure(float side, int samples, const AddLobes& add_lobes);

    Float operator()(Float cosine) const { return table_({sqrt(abs(cosine))}); }
    float mean() const { return mean_; }

private:
    Table<1> table_;
    float mean_;
};

}  // namespace scrim
