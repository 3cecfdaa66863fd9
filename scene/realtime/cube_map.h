#pragma once

#include <functional>
#include <span>
#include <vector>

#include "core/color/rgb.h"
#include "core/math/vector.h"

namespace scrim {

/// Six square faces in Direct3D's order and orientation: +x, -x, +y, -y, +z, -z.
class CubeMap {
public:
    using Function = std::function<Rgb(const Vec3& direction)>;

    /// By face, then row, then column.
    CubeMap(int side, std::vector<Rgbf> texels);

    /// Each texel is the mean of `taps` by `taps` values. Threads call the function at once.
    CubeMap(int side, const Function& function, int taps = 1);

    int side() const { return side_; }
    const std::vector<Rgbf>& texels() const { return texels_; }

    Vec3f direction_of(size_t texel) const;
    float solid_angle_of(size_t texel) const;

    /// Bilinear, across the edges too.
    Rgb operator()(const Vec3& direction) const;

    CubeMap halved() const;

private:
    /// Where a direction falls, counted in texels from the centre of its face's first.
    struct Place {
        Int face;
        Float x, y;
    };

    Place place_of(const Vec3& direction) const;

    int side_;
    std::vector<Rgbf> texels_;
    std::vector<int32_t> rims_;  // For each face, the texels just beyond its four edges.
};

/// Between cubes that stand at even steps from 0 to 1.
Rgb blend_of(std::span<const CubeMap> cubes, Float position, const Vec3& direction);

}  // namespace scrim
