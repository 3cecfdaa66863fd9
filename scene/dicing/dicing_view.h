#pragma once

#include <functional>

#include "core/math/bounds.h"
#include "scene/view/camera.h"
#include "scrim/image.h"

namespace scrim {

/// How large a surface looks to the camera, in the nearest of its copies. What lies outside the
/// picture counts as smaller, the farther out it is.
class DicingView {
public:
    /// `box` is around the surface, in object space. `placement(index)` takes each of `count`
    /// copies to the world.
    DicingView(const Camera& camera, const Window& frame, const Bounds& box, size_t count,
               const std::function<Motion(size_t)>& placement);

    int columns() const { return columns_; }

    /// The share of the picture's width that the edge would take if it faced the camera. It is the
    /// same from either end, to the bit.
    float share_of(const Vec3f& from, const Vec3f& to) const;

    bool operator==(const DicingView& other) const;

private:
    /// How wide a picture is at this point of the camera's space, or within `radius` of it.
    float span_at(const Vec3f& point, float radius) const;

    struct Frustum {
        Vec2f low, high;  // In perspective, at a depth of 1.
        float near;
        int is_orthographic;
    };

    Frustum frustum_;
    int columns_;
    std::vector<Transform> to_cameras_;  // Of the nearest copies.
    float least_other_span_ = infinity;  // At the other copies, in the object's units.
};

}  // namespace scrim
