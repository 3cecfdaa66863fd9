#include "lights/shapes/emission_survey.h"

#include "core/runtime/parallel.h"

namespace scrim {
namespace {

struct SurveySums {
    double area = 0, light = 0, squares = 0;
};

/// The brightness in the middle of each cell, and of one more all round. So a bright spot is known
/// to the next face too, however the faces are joined.
std::vector<Float> look_over(const LightShape& shape, const Patch& patch, int side, Float footprint,
                             const BrightnessAt& brightness_at) {
    std::vector<Float> values;
    values.reserve(square(size_t(side) + 2));
    for (int y = -1; y <= side; ++y) {
        for (int x = -1; x <= side; ++x) {
            const Vec2 at =
                patch.spot_at(Vec2{float(x) + 0.5F, float(y) + 0.5F} * (1 / float(side)));
            const Surface surface = shape.point_at({patch.chart, at}).surface;
            values.push_back(clamp(brightness_at(surface, patch.chart, footprint), 0, 1e15F));
        }
    }
    return values;
}

}  // namespace

EmissionSurvey::EmissionSurvey(const LightShape& shape, const Patches& patches, int cells_across,
                               const BrightnessAt& brightness_at)
    : side(cells_across), cells(size_t(patches.size()) * square(side)) {
    std::vector<SurveySums> sums(patches.size());
    for_each_in_parallel((patches.size() - 1) / lane_count + 1, [&](int batch) {
        const Int index = lane_index() + batch * lane_count;
        const Patch patch = patches[min(index, patches.size() - 1)];
        const Float cell_area = shape.point_at({patch.chart, patch.spot_at({0.5F, 0.5F})}).stretch *
                                patch.size.x * patch.size.y / square(side);
        const std::vector<Float> values =
            look_over(shape, patch, side, sqrt(cell_area), brightness_at);
        const auto blurred = [](int at, int step, auto&& value_at) {
            return 0.75F * value_at(at) + 0.125F * (value_at(at - step) + value_at(at + step));
        };
        Float light = 0, squares = 0;
        const Mask is_there = index < patches.size();
        for (int cell = 0; cell < square(side); ++cell) {
            const int middle = (cell / side + 1) * (side + 2) + cell % side + 1;
            const Float value = sqrt(blurred(middle, side + 2, [&](int row) {
                return blurred(row, 1, [&](int at) { return square(values[at]); });
            }));
            for_each_lane(is_there, [&](int lane) {
                cells[size_t(index[lane]) * square(side) + cell] = value[lane];
            });
            light += values[middle];
            squares += square(values[middle]);
        }
        for_each_lane(is_there, [&](int lane) {
            const double area = cell_area[lane];
            sums[index[lane]] = {area * square(side), area * light[lane], area * squares[lane]};
        });
    });
    SurveySums total;
    for (const auto& [area, light, squares] : sums)
        total = {total.area + area, total.light + light, total.squares + squares};
    if (!(total.light > 0)) return;
    mean = float(total.light / total.area);
    unevenness = float(total.squares * total.area / square(total.light));
}

}  // namespace scrim
