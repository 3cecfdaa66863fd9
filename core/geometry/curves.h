#pragma once

#include <span>
#include <vector>

#include "core/geometry/surface.h"
#include "core/math/bounds.h"

namespace scrim {

/// Round strands, which are hit only from outside.
struct Curves {
    enum class Basis { linear, bspline };

    /// Whether a B-spline may be traced as its chords, which is three times as fast.
    enum class Tracing { automatic, exact, chords };

    template <class T>
    struct BasicPoint {
        Vector3<T> position;
        T radius;
    };
    using Point = BasicPoint<float>;

    /// Where a straight piece of a strand starts.
    template <class T, class Index>
    struct BasicJoint {
        BasicPoint<T> point;
        Index segment;  // -1 at the strand's end.
        T along;
    };
    using Joint = BasicJoint<float, int32_t>;

    Basis basis = Basis::linear;
    Tracing tracing = Tracing::automatic;
    std::vector<Point> points;
    Bounds bounds;  // Of the points' centres.
    float largest_radius = 0;

    // By segment.
    std::vector<int32_t> first_points, strands;
    std::vector<int32_t> chords;  // How many stand in for it. Empty unless it is straightened.

    int points_in_segment() const { return basis == Basis::linear ? 2 : 4; }

    /// One with too few points for a segment adds nothing.
    void add_strand(std::span<const Point> strand);

    /// Replaces each segment of a B-spline by chords that stay within `tolerance` of it. They are
    /// still shaded with its tangents.
    void straighten(float tolerance);

    bool is_straight() const { return basis == Basis::linear || !chords.empty(); }

    /// Strand after strand. Only for curves that are straight.
    std::vector<Joint> joints() const;

    /// The sphere that sweeps out a segment, and its first two derivatives along it.
    struct Sweep {
        BasicPoint<Float> sphere, slope, bend;
    };
    Sweep sweep_at(Int segment, Float along) const;

    /// What `surface_at` needs of a hit: how far along its segment it is, and the normal.
    static Vec3 local_of(Float along, const Vec3& normal);

    /// As in Mitsuba, u goes round, and v runs once along all the segments together.
    Surface surface_at(Int segment, const Vec3& local) const;
};

}  // namespace scrim
