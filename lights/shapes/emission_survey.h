#pragma once

#include <functional>

#include "lights/shapes/patches.h"

namespace scrim {

/// How bright a light is at points of its surface, without detail finer than `footprint`. Its mean
/// should be roughly 1. Any thread may call it.
using BrightnessAt = std::function<Float(const Surface&, Int primitive, Float footprint)>;

/// What a light's texture is like, on a grid of cells over each of its patches.
struct EmissionSurvey {
    EmissionSurvey(const LightShape& shape, const Patches& patches, int cells_across,
                   const BrightnessAt& brightness_at);

    /// Of the patch's cells, row by row. Each is a root mean square over the cell and, less so, its
    /// neighbours, since the edge of a bright spot may reach in between the points looked at.
    std::span<const float> cells_of(int patch) const {
        return std::span(cells).subspan(size_t(patch) * square(side), square(side));
    }

    int side;
    std::vector<float> cells;
    float mean = 0;

    /// The mean square over the squared mean. Sampling without regard to the texture raises the
    /// second moment by this factor.
    float unevenness = 1;
};

}  // namespace scrim
