#include "lights/shapes/patches.h"

namespace scrim {

Patches::Patches(const LightShape& shape, int wanted) {
    const std::vector<Vec2f> extents = shape.chart_extents();
    double side = std::sqrt(shape.area() / double(wanted));
    const auto pieces = [&](float length) {
        return int(std::clamp(std::round(length / side), 1.0, 4.0 * wanted));
    };
    const auto count = [&] {
        size_t sum = 0;
        for (const Vec2f& extent : extents) sum += size_t(pieces(extent.x)) * pieces(extent.y);
        return sum;
    };
    while (count() > extents.size() + 2 * size_t(wanted)) side *= 1.4;

    for (int chart = 0; chart < int(extents.size()); ++chart) {
        const int columns = pieces(extents[chart].x), rows = pieces(extents[chart].y);
        grids_.push_back({size(), columns, rows});
        const Vec2f step{1 / float(columns), 1 / float(rows)};
        for (int row = 0; row < rows; ++row) {
            for (int column = 0; column < columns; ++column)
                patches_.push_back({chart, {float(column) * step.x, float(row) * step.y}, step});
        }
    }
}

Patches::Found Patches::find(const LightShape::ChartSpot& spot) const {
    const auto [first, columns, rows] = gather_record<Grid<Int>>(grids_.data(), spot.chart);
    const Float x = clamp(spot.at.x, 0, almost_one) * Float(columns);
    const Float y = clamp(spot.at.y, 0, almost_one) * Float(rows);
    return {first + Int(y) * columns + Int(x), {fract(x), fract(y)}, 1 / Float(columns * rows)};
}

}  // namespace scrim
