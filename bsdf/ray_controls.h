#pragma once

#include <optional>

#include "bsdf/lobes/lobe_entry.h"
#include "bsdf/shape_selection.h"

namespace scrim {

/// What the camera gets in place of a surface. A holdout is one that is black and transparent.
struct Matte {
    std::array<float, 3> color{};
    float alpha = 0;

    bool operator==(const Matte&) const = default;
};

/// What a material says of the rays that meet it and leave it.
struct RayControls {
    std::optional<Matte> matte;
    ByLabel<ShapeSelection> bounces{};  // The shapes that each kind of bounce sees.
    ShapeSelection shadows, subsurface;

    bool operator==(const RayControls&) const = default;
};

}  // namespace scrim
