#pragma once

#include <span>
#include <vector>

#include "core/color/rgb.h"
#include "core/math/vector.h"

namespace scrim {

/// What a few rays found of the light at one point of a proxy.
struct IrradianceSample {
    std::array<float, 6> coordinates;  // The position, and then the normal.
    Rgbf photographed, relit;          // What white would return.
    Rgbf gloss;                        // What its gloss sent to the projector.
};

/// The light on the proxies, averaged over cells of equally many irradiance samples, which makes
/// the cells small wherever paths often go. It serves the hits beyond the first, which have no
/// pixel to sum over.
class IrradianceCache {
public:
    template <class T>
    struct BasicCell {
        Color<T> photographed;
        Color<T> kept;  // The fraction of that which the relit world has too, at most 1.
        Color<T> gloss;
        T ratio_error;  // How far that fraction is from the truth at a point, relative to the light
                        // there.
    };
    using Cell = BasicCell<Float>;

    explicit IrradianceCache(std::vector<IrradianceSample> samples);

    Cell at(const Vec3& position, const Vec3& normal) const;

private:
    template <class Whole, class Real>
    struct Node {
        Whole axis;  // -1 for a leaf.
        Real threshold;
        Whole next;  // The first of two children, or a leaf's cell.
    };

    void build(int node, std::span<IrradianceSample> samples, size_t cell_size);

    std::vector<Node<int32_t, float>> nodes_;
    std::vector<BasicCell<float>> cells_;
};

}  // namespace scrim
