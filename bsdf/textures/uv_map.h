#pragma once

#include "core/plugin/parameters.h"

namespace scrim {

/// Places a two-dimensional texture on a surface's uv.
class UvMap {
public:
    explicit UvMap(Parameters& in);

    Vec2 operator()(const Vec2& uv) const { return to_uv_.lanes().point({uv.x, uv.y, 0}).xy(); }

    /// Turns a gradient in the texture's coordinates into one in the surface's.
    Vec2 pull_back(const Vec2& gradient) const {
        return to_uv_.lanes().transposed({gradient.x, gradient.y, 0}).xy();
    }

    float scale() const { return std::sqrt(std::abs(cross(to_uv_.x, to_uv_.y).z)); }

private:
    Transform to_uv_;
};

}  // namespace scrim
