#pragma once

#include <vector>

#include "core/color/rgb.h"

namespace scrim {

class Archive;

/// A pixel's light and coverage by depth, in a bounded number of bins. Surfaces have bins of their
/// own, so fog does not blur them.
class DeepPixel {
public:
    static constexpr size_t most_surface_bins = 16, most_volume_bins = 32;

    struct Bin {
        float front, back;  // Of what it holds.
        float coverage;
        Rgbf light;
    };

    /// `place` is a depth, which is negated for a point in a medium.
    void add(float place, float coverage, const Rgbf& light);
    void add(const DeepPixel& other, float weight);

    // From front to back.
    const std::vector<Bin>& surfaces() const { return surfaces_; }
    const std::vector<Bin>& volumes() const { return volumes_; }

    void archive(Archive& archive);

private:
    /// These bins lie on a grid, so coverage that is given back cancels exactly. When there are too
    /// many, all become twice as deep.
    void add_surface(const Bin& bin);
    uint32_t cell_of(const Bin& bin) const;
    void coarsen_to(int level);

    /// These follow the density, so a haze does not blur a cloud. When there are too many, the two
    /// that matter least become one.
    void add_volume(Bin bin);

    std::vector<Bin> surfaces_, volumes_;
    int level_ = 0;  // Of the grid.
};

}  // namespace scrim
