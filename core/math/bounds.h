#pragma once

#include <span>

#include "core/math/transform.h"

namespace scrim {

/// A box along the axes. It starts empty.
struct Bounds {
    Vec3f low{infinity, infinity, infinity}, high{-infinity, -infinity, -infinity};

    static Bounds of(std::span<const Vec3f> points) {
        Bounds bounds;
        for (const Vec3f& point : points) bounds.add(point);
        return bounds;
    }

    void add(const Vec3f& point) {
        low = {std::min(low.x, point.x), std::min(low.y, point.y), std::min(low.z, point.z)};
        high = {std::max(high.x, point.x), std::max(high.y, point.y), std::max(high.z, point.z)};
    }

    /// The corners of another box, under a map.
    void add(const Bounds& box, const Transform& map) {
        if (box.empty()) return;
        for (const float x : {box.low.x, box.high.x})
            for (const float y : {box.low.y, box.high.y})
                for (const float z : {box.low.z, box.high.z}) add(map.point({x, y, z}));
    }

    Vec3f nearest_to(const Vec3f& point) const {
        return {std::clamp(point.x, low.x, high.x), std::clamp(point.y, low.y, high.y),
                std::clamp(point.z, low.z, high.z)};
    }

    bool empty() const { return !(low.x <= high.x); }
    Vec3f centre() const { return low * 0.5F + high * 0.5F; }
    float radius() const { return 0.5F * length(high - low); }
};

}  // namespace scrim
