#include "bsdf/materials/albedo_scaling.h"

#include "core/sampling/sobol.h"

namespace scrim {

namespace {

struct Moments {
    float mean, variance;
};

Moments sample_albedo(const LobeStack& lobes, int samples) {
    Rgb sums(0);
    Float squares = 0;
    for (int first = 0; first < samples; first += lane_count) {
        const BsdfSample bounce = lobes.sample(lattice_point(lane_index() + first, samples));
        const Rgb weight = bounce.weight * square(bounce.eta);
        sums += weight;
        squares += square(max_channel(weight));
    }
    Rgbf sum(0);
    float square_sum = 0;
    for_each_lane(true, [&](int lane) {
        sum += lane_of(sums, lane);
        square_sum += squares[lane];
    });
    const float mean = max_channel(sum) / float(samples);
    return {mean, square_sum / float(samples) - square(mean)};
}

}  // namespace

SurfacePoint any_point(const Vec3& to_viewer) {
    static const Surface flat{
        .normal = {0, 0, 1}, .shading_normal = {0, 0, 1}, .dp_du = {1, 0, 0}, .dp_dv = {0, 1, 0}};
    return SurfacePoint::seen_from(to_viewer, flat);
}

AlbedoScaling::AlbedoScaling(const std::function<Float(const Vec3&)>& fraction) {
    const ViewGrid grid{{64, 1, 1, 1}};
    std::vector<float> left(grid.view_count());
    for (int view = 0; view < grid.view_count(); ++view)
        left[view] = std::max(fraction(grid.view(view))[0], 0.F);
    mean_ = grid.means_over_views(left)[0];
    table_ = {{grid.view_count()}, std::move(left)};
}

AlbedoScaling AlbedoScaling::measure(float side, int samples, const AddLobes& add_lobes) {
    LobeStack lobes;
    return AlbedoScaling([&](const Vec3& view) {
        lobes.clear();
        add_lobes(any_point(view * side), lobes);
        // Where the weights vary much, as they do near the horizon, the first run tells how many
        // are needed.
        constexpr float wanted_error = 1e-3F;
        const Moments first = sample_albedo(lobes, samples);
        const int needed =
            std::min(int(first.variance / square(wanted_error)), 32 * samples) / samples * samples;
        return 1 - (needed > 4 * samples ? sample_albedo(lobes, needed) : first).mean;
    });
}

}  // namespace scrim
