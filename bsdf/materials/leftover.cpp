#include "bsdf/materials/leftover.h"

#include "core/sampling/sobol.h"

namespace scrim {

Leftover::Leftover(float side, int samples, const AddLobes& add_lobes) {
    const ViewGrid grid{{64, 1, 1, 1}};
    const Surface flat{
        .normal = {0, 0, 1}, .shading_normal = {0, 0, 1}, .dp_du = {1, 0, 0}, .dp_dv = {0, 1, 0}};
    LobeStack lobes;
    std::vector<float> left(grid.view_count());
    for (int view = 0; view < grid.view_count(); ++view) {
        lobes.clear();
        add_lobes(SurfacePoint::seen_from(grid.view(view) * side, flat), lobes);
        Rgb sums(0);
        for (int first = 0; first < samples; first += lane_count) {
            const Bounce bounce = lobes.sample(lattice_point(lane_index() + first, samples));
            sums += bounce.weight * square(bounce.eta);
        }
        Rgbf sum(0);
        for_each_lane(true, [&](int lane) { sum += lane_of(sums, lane); });
        left[view] = std::max(1 - max_channel(sum) / float(samples), 0.F);
    }
    mean_ = grid.means_over_views(left)[0];
    table_ = {{grid.view_count()}, std::move(left)};
}

}  // namespace scrim
