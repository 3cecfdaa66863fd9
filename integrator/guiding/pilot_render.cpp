#include "integrator/guiding/pilot_render.h"

#include <numeric>

#include "core/lanes/denormals.h"
#include "integrator/guiding/guiding_field.h"
#include "integrator/path/path_integrator.h"

namespace scrim {
namespace {

constexpr int strip_width = 16;
constexpr int run_length = 4;  // A pixel takes two runs of samples, whose means are compared.
constexpr SampleRange unused_samples{1 << 27, 2 * run_length};

/// Adds up the light of each run, in the order of the paths.
class RunSums final : public PathObserver {
public:
    void begin_unit(const WorkUnit& unit) {
        first_ = sums_.size();
        sums_.resize(first_ + unit.path_count() / run_length);
    }

    void on_vertex(const Path& path, VertexKind kind, const Vec3& /*position*/,
                   const Int& /*shape*/, Mask active) override {
        vertices_ += count(active);
        if (kind == VertexKind::medium)
            deep_ += count(active & (path.depth >= deepest_learnt_in_medium));
    }
    void on_emission(const Contribution& contribution, Mask active) override {
        add(contribution.path.id, mean(contribution.radiance), active);
    }
    void on_shadow_arrival(const ShadowRay& shadow, Mask active) override {
        add(shadow.id, mean(shadow.light), active);
    }

    /// Squared and relative, for one sample.
    std::vector<double> error_by_strip(int strips) const {
        const double dark = 0.1 * std::reduce(sums_.begin(), sums_.end()) / double(sums_.size());
        const size_t runs_in_strip = sums_.size() / strips;
        std::vector<double> errors(strips);
        for (size_t run = 0; run < sums_.size(); run += 2) {
            const double first = sums_[run], second = sums_[run + 1];
            errors[run / runs_in_strip] += square(first - second) * run_length /
                                           (square(0.5 * (first + second)) + square(dark)) /
                                           double(runs_in_strip);
        }
        return errors;
    }

    float deep_share() const { return float(double(deep_) / double(vertices_ + 1)); }

private:
    void add(Int id, Float light, Mask active) {
        for_each_lane(active & is_finite(light),
                      [&](int lane) { sums_[first_ + id[lane] / run_length] += light[lane]; });
    }

    std::vector<double> sums_;
    size_t first_ = 0, vertices_ = 0, deep_ = 0;
};

}  // namespace

PilotRender render_pilot(const Shot& shot, int samples) {
    [[maybe_unused]] const FlushDenormals flushing;
    const AovLayout layout = AovLayout::beauty_alone(shot);
    PathColumns columns;
    FilmWriter film(shot.scene, shot.sensor, layout, columns);
    RunSums sums;
    PathWorker worker(shot, shot.sensor, {columns, film, &sums});

    const Window& crop = shot.sensor.film.crop;
    const int width = std::min(strip_width, crop.width);
    const int strips = samples / (width * unused_samples.count);
    uint64_t rays = 0;
    for (int strip = 0; strip < strips; ++strip) {
        const Vec3 place = lattice_point(strip, strips);
        const WorkUnit unit({crop.x + int(place.y[0] * float(crop.width - width + 1)),
                             crop.y + int(place.x[0] * float(crop.height)), width, 1},
                            {unused_samples});
        columns.reset(unit.path_count());
        film.reset(unit);
        sums.begin_unit(unit);
        rays += worker.render(unit);
    }
    double error = 0, deviation = 0;
    for (const double of_strip : sums.error_by_strip(strips)) {
        error += of_strip / strips;
        deviation += std::sqrt(of_strip) / strips;
    }
    return {.error = float(error),
            .unevenness = float(error / (square(deviation) + 1e-9) - 2 / std::sqrt(strips)),
            .rays = float(rays) / float(strips * width * unused_samples.count),
            .deep_share = sums.deep_share()};
}

}  // namespace scrim
