#include "integrator/frame/render.h"

#include <tbb/enumerable_thread_specific.h>
#include <tbb/parallel_for.h>

#include <atomic>
#include <mutex>

#include "core/lanes/denormals.h"
#include "integrator/frame/convergence_test.h"
#include "integrator/frame/sample_counts.h"
#include "integrator/frame/tile_renderer.h"

namespace scrim {

class FrameRender::Work {
public:
    Work(const Shot& shot, std::unique_ptr<Integrator> integrator, RenderObserver observer,
         const FrameShard& shard)
        : shot_(shot),
          integrator_(std::move(integrator)),
          observer_(std::move(observer)),
          sample_counts_(window(), shard) {
        const SamplerSettings& sampler = shot.sensor.sampler;
        if (sampler.noise > 0) convergence_.emplace(window(), sampler);
    }

    bool run(const std::function<bool()>& should_pause) {
        if (!samples_wanted_)
            samples_wanted_ =
                sample_counts_.samples_short_of(shot_.sensor.sampler.samples_per_pixel);
        if (samples_wanted_ == 0) return true;
        for (; pass_; pass_ = after(*pass_)) {
            const Pass& pass = *pass_;
            if (tiles_.empty()) start(pass);
            if (tiles_.empty()) break;
            if (!render_tiles(pass, should_pause)) return false;
            finish(pass);
        }
        return true;
    }

    bool has_whole_picture() const { return !pass_ || pass_->samples.first > 0; }
    int samples_reached() const {
        return std::min(sample_counts_.fewest(), shot_.sensor.sampler.samples_per_pixel);
    }

    void archive(Archive& archive) {
        sample_counts_.archive(archive);
        film_.archive(archive);
        if (convergence_) convergence_->archive(archive);
        film_.archive_negative_coverage(archive);
    }

    const Film& film() const { return film_; }

    RenderCounts counts() const {
        RenderCounts counts{.samples = samples_done_,
                            .rays = integrator_->rays_traced(),
                            .invalid_sources = sources_of(invalid_samples_, shot_.scene)};
        for (const TileRenderer& renderer : renderers_) counts.rays += renderer.rays_traced();
        for (const InvalidSource& source : counts.invalid_sources)
            counts.invalid_samples += source.count;
        counts.is_still_noisy = convergence_ && !pass_ && !convergence_->noisy().empty();
        return counts;
    }

    RenderResult result() && { return {std::move(film_), counts()}; }

private:
    const Window& window() const { return shot_.sensor.film.crop; }

    std::optional<Pass> after(const Pass& pass) const {
        return pass_after(pass, shot_.sensor.sampler, integrator_->training(),
                          integrator_->longest_pass());
    }

    /// A region that has gone on after a rest does not make up for the passes that it missed.
    bool lacks(const Window& tile, const Pass& pass) const {
        return sample_counts_.lacks(tile, pass) && !(convergence_ && convergence_->has_seen(pass));
    }

    void start(const Pass& pass) {
        if (pass.samples.first > 0 && observer_.between_passes) observer_.between_passes(film_);
        tiles_ = convergence_ && pass.samples.first > pass.training_samples
                     ? convergence_->noisy()
                     : tiles_of(window(), pass.tile_side());
        if (!pass.is_training) tiles_ = sample_counts_.evenly_done(tiles_, pass);
        is_due_.assign(tiles_.size(), 1);
        if (tiles_.empty() ||
            integrator_->begin_pass(pass, tiles_.size()) == Integrator::Needs::every_unit)
            return;
        for (size_t index = 0; index < tiles_.size(); ++index)
            is_due_[index] = char(lacks(tiles_[index], pass));
    }

    bool render_tiles(const Pass& pass, const std::function<bool()>& should_pause) {
        if (std::ranges::count(is_due_, 1) > 0 && !integrator_->prepare_units(should_pause))
            return false;
        const auto render_tile = [&](size_t index) {
            if (is_due_[index] == 0 || should_pause()) return;
            [[maybe_unused]] const FlushDenormals flushing;
            const WorkUnit unit(tiles_[index], pass, integrator_->sample_allocation(), window(),
                                int(index));
            const FilmWriter& written = renderers_.local().render(unit);
            if (lacks(unit.tile(), pass)) add_to_film(unit, written);
            is_due_[index] = 0;
        };
        tbb::parallel_for(size_t{0}, tiles_.size(), render_tile, tbb::simple_partitioner());
        return std::ranges::count(is_due_, 1) == 0;
    }

    void finish(const Pass& pass) {
        integrator_->end_pass(pass);
        if (convergence_) convergence_->measure(film_, tiles_, pass);
        tiles_.clear();
    }

    void add_to_film(const WorkUnit& unit, const FilmWriter& written) {
        sample_counts_.note(unit.tile(), unit.pass());
        film_.add(written.tile(), unit);
        if (observer_.on_tile) observer_.on_tile(film_, unit.tile());
        if (!written.invalid_samples().groups().empty()) {
            const std::lock_guard lock(rejecting_);
            invalid_samples_.add(written.invalid_samples());
        }
        samples_done_ += unit.tile().pixel_count() * unit.pass().samples.count;
        if (const std::unique_lock lock(reporting_, std::try_to_lock);
            lock && observer_.on_progress)
            observer_.on_progress(double(samples_done_) / samples_wanted_.value_or(1));
    }

    const Shot& shot_;
    std::unique_ptr<Integrator> integrator_;
    RenderObserver observer_;
    SampleCounts sample_counts_;
    std::shared_ptr<const AovLayout> layout_ =
        std::make_shared<const AovLayout>(AovLayout::as_requested(shot_));
    Film film_{shot_.sensor.film, layout_};
    std::optional<ConvergenceTest> convergence_;
    std::optional<Pass> pass_ = after({{0, 0}});  // The next, or the one that is under way.
    std::vector<Window> tiles_;                   // Of that pass, once it has begun.
    std::vector<char> is_due_;
    std::optional<double> samples_wanted_;
    tbb::enumerable_thread_specific<TileRenderer> renderers_{
        [this] { return TileRenderer(shot_, *layout_, *integrator_); }};
    std::atomic<uint64_t> samples_done_ = 0;
    InvalidSamples invalid_samples_;
    std::mutex reporting_, rejecting_;
};

FrameRender::FrameRender(const Shot& shot, const RenderObserver& observer, const FrameShard& shard)
    : FrameRender(shot, make_integrator(shot), observer, shard) {}
FrameRender::FrameRender(const Shot& shot, std::unique_ptr<Integrator> integrator,
                         const RenderObserver& observer, const FrameShard& shard)
    : work_(std::make_unique<Work>(shot, std::move(integrator), observer, shard)) {}
FrameRender::~FrameRender() = default;

bool FrameRender::run(const std::function<bool()>& should_pause) {
    return work_->run(should_pause);
}
bool FrameRender::has_whole_picture() const { return work_->has_whole_picture(); }
int FrameRender::samples_reached() const { return work_->samples_reached(); }
void FrameRender::archive(Archive& archive) { work_->archive(archive); }
const Film& FrameRender::film() const { return work_->film(); }
RenderCounts FrameRender::counts() const { return work_->counts(); }
RenderResult FrameRender::result() && { return std::move(*work_).result(); }

RenderResult render(const Shot& shot, const RenderObserver& observer) {
    FrameRender frame(shot, observer);
    frame.run([] { return false; });
    return std::move(frame).result();
}

}  // namespace scrim
