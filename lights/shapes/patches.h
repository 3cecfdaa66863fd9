#pragma once

#include "lights/shapes/light_shape.h"

namespace scrim {

/// A rectangle of one of a shape's charts.
template <class Real, class Whole>
struct BasicPatch {
    Whole chart;
    Vector2<Real> corner, size;

    /// On the chart, for a point of the patch's own unit square.
    Vector2<Real> spot_at(const Vector2<Real>& within) const {
        return {corner.x + size.x * within.x, corner.y + size.y * within.y};
    }
};

using Patch = BasicPatch<Float, Int>;

/// A light's surface cut into pieces. Small faces stay whole, and large or long ones are cut up.
class Patches {
public:
    static constexpr int usual_count = 256;

    /// There will be about `wanted`, or one for each chart if that is more.
    Patches(const LightShape& shape, int wanted);

    int size() const { return int(patches_.size()); }
    Patch operator[](Int index) const { return gather_record<Patch>(patches_.data(), index); }

    struct Found {
        Int index;
        Vec2 within;
        Float share;  // Of its chart.
    };

    Found find(const LightShape::ChartSpot& spot) const;

private:
    template <class Whole>
    struct Grid {
        Whole first, columns, rows;
    };

    std::vector<Grid<int32_t>> grids_;  // By chart.
    std::vector<BasicPatch<float, int32_t>> patches_;
};

}  // namespace scrim
