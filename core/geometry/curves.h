#pragma once

#include <span>
#include <vector>

#include "core/geometry/surface.h"

namespace scrim {

/// Round strands, which are hit only from outside.
struct Curves {
    enum class Basis { linear, bspline };

    template <class T>
    struct BasicPoint {
        Vector3<T> position;
        T radius;
    };
    using Point = BasicPoint<float>;

    Basis basis = Basis::linear;
    std::vector<Point> points;

    // By segment.
    std::vector<int32_t> first_points, strands;

    int points_in_segment() const { return basis == Basis::linear ? 2 : 4; }

    /// One with too few points for a segment adds nothing.
    void add_strand(std::span<const Point> strand);

    /// What `surface_at` needs of a hit: how far along its segment it is, and the normal.
    static Vec3 local_of(Float along, const Vec3& normal);

    /// As in Mitsuba, u goes round, and v runs once along all the segments together.
    Surface surface_at(Int segment, const Vec3& local) const;
};

}  // namespace scrim
