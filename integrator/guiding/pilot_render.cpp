#include "integrator/guiding/pilot_render.h"

#include <tbb/parallel_for.h>

#include <numeric>

#include "core/lanes/denormals.h"
#include "integrator/guiding/guiding_field.h"
#include "integrator/path/path_integrator.h"

namespace scrim {
namespace {

constexpr int strip_width = 16;
constexpr int run_length = 4;  // A pixel takes two runs of samples, whose means are compared.
constexpr SampleRange unused_samples{1 << 27, 2 * run_length};

/// What the paths of one row of pixels found.
struct PilotStrip {
    std::array<double, size_t{2} * strip_width> runs{};  // The light of each.
    uint64_t rays = 0, vertices = 0, deep_vertices = 0;

    /// Squared and relative, summed over the pixels, for one sample in each.
    double error(double dark) const {
        double sum = 0;
        for (size_t run = 0; run < runs.size(); run += 2)
            sum += square(runs[run] - runs[run + 1]) /
                   (square(0.5 * (runs[run] + runs[run + 1])) + square(dark));
        return 0.5 * run_length * sum;
    }
};

class StripObserver final : public PathObserver {
public:
    explicit StripObserver(const PathColumns& columns) : columns_(columns) {}

    PilotStrip strip;

    void on_vertex(const Path& path, VertexKind kind, const Vec3& /*position*/,
                   const Int& /*shape*/, Mask active) override {
        strip.vertices += count(active);
        if (kind == VertexKind::medium)
            strip.deep_vertices += count(active & (path.depth >= deepest_learnt_in_medium));
    }
    void on_emission(const Contribution& contribution, Mask active) override {
        add(contribution.path.id, mean(contribution.radiance), active);
    }
    void on_shadow_arrival(const ShadowRay& shadow, Mask active) override {
        add(shadow.id, mean(shadow.light), active);
    }

private:
    void add(Int id, Float light, Mask active) {
        for_each_lane(active & is_finite(light), [&](int lane) {
            strip.runs[columns_.camera_path_of(id[lane]) / run_length] += light[lane];
        });
    }

    const PathColumns& columns_;
};

std::vector<PilotStrip> render_strips(const Shot& shot, int count, int width) {
    const Window& crop = shot.sensor.film.crop;
    const AovLayout layout = AovLayout::beauty_alone(shot);
    std::vector<PilotStrip> strips(count);
    const auto render_some = [&](const tbb::blocked_range<int>& indices) {
        [[maybe_unused]] const FlushDenormals flushing;
        PathColumns columns;
        FilmWriter film(shot.scene, shot.sensor, layout, columns);
        StripObserver observer(columns);
        PathWorker worker(shot, shot.sensor, {columns, film, &observer});
        for (int index = indices.begin(); index < indices.end(); ++index) {
            const Vec3 place = lattice_point(index, count);
            const WorkUnit unit({crop.x + int(place.y[0] * float(crop.width - width + 1)),
                                 crop.y + int(place.x[0] * float(crop.height)), width, 1},
                                {unused_samples});
            columns.reset(unit.path_count());
            film.reset(unit);
            const uint64_t rays = worker.render(unit);
            strips[index] = std::exchange(observer.strip, {});
            strips[index].rays = rays;
        }
    };
    tbb::parallel_for(tbb::blocked_range(0, count, 16), render_some, tbb::simple_partitioner());
    return strips;
}

}  // namespace

PilotRender render_pilot(const Shot& shot, int samples) {
    const int width = std::min(strip_width, shot.sensor.film.crop.width);
    const int count = samples / (width * unused_samples.count);
    const std::vector<PilotStrip> strips = render_strips(shot, count, width);
    const auto mean_of = [&](auto&& value_of) {
        double sum = 0;
        for (const PilotStrip& strip : strips) sum += double(std::invoke(value_of, strip));
        return sum / count;
    };
    const double light = mean_of(
        [](const PilotStrip& strip) { return std::reduce(strip.runs.begin(), strip.runs.end()); });
    const auto error_of = [&](const PilotStrip& strip) {
        return strip.error(0.1 * light / (2 * width)) / width;
    };
    const double error = mean_of(error_of);
    const double deviation =
        mean_of([&](const PilotStrip& strip) { return std::sqrt(error_of(strip)); });
    return {.error = float(error),
            .unevenness = float(error / (square(deviation) + 1e-9) - 2 / std::sqrt(count)),
            .rays = float(mean_of(&PilotStrip::rays) / (width * unused_samples.count)),
            .deep_share =
                float(mean_of(&PilotStrip::deep_vertices) / (mean_of(&PilotStrip::vertices) + 1))};
}

}  // namespace scrim
