#include "integrator/frame/render.h"

#include <tbb/enumerable_thread_specific.h>
#include <tbb/parallel_for.h>

#include <atomic>
#include <mutex>

#include "core/lanes/denormals.h"
#include "integrator/frame/convergence_test.h"
#include "integrator/frame/sample_counts.h"
#include "integrator/guiding/guiding_trainer.h"
#include "integrator/path/wavefront.h"
#include "integrator/prelit/irradiance_pass.h"
#include "integrator/realtime/split_sum_worker.h"

namespace scrim {

namespace {

/// It pays only with enough samples. A prelit render's two worlds must take the same rays, and it
/// has its own survey.
bool should_learn(const Shot& shot) {
    const int samples = shot.sensor.sampler.expected_samples();
    return shot.settings.learns && !shot.scene.is_prelit() && samples >= 16 &&
           shot.sensor.film.crop.pixel_count() * samples >= 1 << 19;
}

}  // namespace

class FrameRender::Work {
public:
    Work(const Shot& shot, RenderObserver observer, const FrameShard& shard)
        : shot_(shot), observer_(std::move(observer)), sample_counts_(window(), shard) {
        const SamplerSettings& sampler = shot.sensor.sampler;
        if (prelit_) counts_.rays = fill_irradiance_cache(shot, *prelit_);
        if (shot.settings.preview) lighting_.emplace(shot);
        if (sampler.noise > 0) convergence_.emplace(window(), sampler.noise);
    }

    bool run(const std::function<bool()>& should_pause) {
        if (!samples_wanted_)
            samples_wanted_ =
                sample_counts_.samples_short_of(shot_.sensor.sampler.samples_per_pixel);
        if (samples_wanted_ == 0) return true;
        for (; next_pass_ < passes_.size(); ++next_pass_) {
            const Pass& pass = passes_[next_pass_];
            if (tiles_.empty()) start(pass);
            if (tiles_.empty()) break;
            if (!render_tiles(pass, should_pause)) return false;
            finish(pass);
        }
        return true;
    }

    bool has_whole_picture() const { return next_pass_ > 0; }
    int samples_reached() const {
        return std::min(sample_counts_.fewest(), shot_.sensor.sampler.samples_per_pixel);
    }

    void archive(Archive& archive) {
        sample_counts_.archive(archive);
        film_.archive(archive);
        if (convergence_) convergence_->archive(archive);
    }

    const Film& film() const { return film_; }

    RenderCounts counts() const {
        RenderCounts counts = counts_;
        counts.samples = samples_done_;
        counts.invalid_samples = invalid_samples_;
        counts.is_still_noisy =
            convergence_ && next_pass_ == passes_.size() && !convergence_->noisy().empty();
        for (const Wavefront& wavefront : wavefronts_) counts.rays += wavefront.rays_traced();
        for (const SplitSumWorker& preview : previews_) counts.rays += preview.rays_traced();
        return counts;
    }

    RenderResult result() && { return {std::move(film_), counts()}; }

private:
    const Window& window() const { return shot_.sensor.film.crop; }

    static std::shared_ptr<const AovLayout> layout_of(const Shot& shot) {
        Diagnostics already_reported;
        return std::make_shared<const AovLayout>(shot, already_reported);
    }

    bool teaches(const Pass& pass) const { return pass.is_training && trainer_->is_training(); }

    void start(const Pass& pass) {
        if (pass.samples.first > 0 && observer_.between_passes) observer_.between_passes(film_);
        tiles_ = convergence_ && pass.samples.first > pass.training_samples
                     ? convergence_->noisy()
                     : tiles_of(window(), pass.tile_side());
        // A training pass needs the whole frame, even what is on the film or belongs to another
        // shard.
        is_due_.assign(tiles_.size(), 1);
        if (teaches(pass)) return trainer_->start_pass(pass, tiles_.size());
        for (size_t index = 0; index < tiles_.size(); ++index)
            is_due_[index] = char(sample_counts_.lacks(tiles_[index], pass));
    }

    bool render_tiles(const Pass& pass, const std::function<bool()>& should_pause) {
        const auto render_tile = [&](size_t index) {
            if (is_due_[index] == 0 || should_pause()) return;
            [[maybe_unused]] const FlushDenormals flushing;
            const WorkUnit unit(tiles_[index], pass,
                                trainer_ ? trainer_->sample_allocation() : std::span<const float>(),
                                window());
            const FilmTile& collected =
                lighting_ ? previews_.local().render(unit) : wavefronts_.local().render(unit);
            if (sample_counts_.lacks(unit.tile(), pass)) add_to_film(unit, collected);
            if (teaches(pass)) trainer_->take(index, unit, wavefronts_.local().log());
            is_due_[index] = 0;
        };
        tbb::parallel_for(size_t{0}, tiles_.size(), render_tile, tbb::simple_partitioner());
        return std::ranges::count(is_due_, 1) == 0;
    }

    void finish(const Pass& pass) {
        if (teaches(pass)) trainer_->finish_pass(pass.samples.end() == pass.training_samples);
        if (convergence_) convergence_->measure(film_, tiles_, pass);
        tiles_.clear();
    }

    void add_to_film(const WorkUnit& unit, const FilmTile& collected) {
        sample_counts_.note(unit.tile(), unit.pass());
        film_.add(collected, unit);
        if (observer_.on_tile) observer_.on_tile(film_, unit.tile());
        invalid_samples_ += collected.invalid_samples();
        samples_done_ += unit.tile().pixel_count() * unit.pass().samples.count;
        if (const std::unique_lock lock(reporting_, std::try_to_lock);
            lock && observer_.on_progress)
            observer_.on_progress(double(samples_done_) / samples_wanted_.value_or(1));
    }

    const Shot& shot_;
    RenderObserver observer_;
    SampleCounts sample_counts_;
    std::shared_ptr<const AovLayout> layout_ = layout_of(shot_);
    Film film_{shot_.sensor.film, layout_};
    std::unique_ptr<PrelitData> prelit_ =
        shot_.scene.is_prelit() ? std::make_unique<PrelitData>(PrelitData{PlateLookup(shot_)})
                                : nullptr;
    std::unique_ptr<GuidingTrainer> trainer_ =
        should_learn(shot_) ? std::make_unique<GuidingTrainer>(shot_) : nullptr;
    std::optional<ConvergenceTest> convergence_;
    std::vector<Pass> passes_ = plan_passes(shot_.sensor.sampler, trainer_ != nullptr);
    size_t next_pass_ = 0;
    std::vector<Window> tiles_;  // Of the pass that is under way.
    std::vector<char> is_due_;
    std::optional<double> samples_wanted_;
    tbb::enumerable_thread_specific<Wavefront> wavefronts_{
        std::cref(shot_), std::cref(shot_.sensor), std::cref(*layout_), prelit_.get(),
        trainer_ ? &trainer_->field() : nullptr};
    std::optional<SplitSum> lighting_;
    tbb::enumerable_thread_specific<SplitSumWorker> previews_{
        [this] { return SplitSumWorker(shot_, *layout_, lighting_.value()); }};
    RenderCounts counts_;
    std::atomic<uint64_t> samples_done_ = 0, invalid_samples_ = 0;
    std::mutex reporting_;
};

FrameRender::FrameRender(const Shot& shot, const RenderObserver& observer, const FrameShard& shard)
    : work_(std::make_unique<Work>(shot, observer, shard)) {}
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

std::string warnings_about(const RenderCounts& counts, const std::string& scene) {
    std::string lines;
    if (counts.invalid_samples > 0) {
        lines += scene + ": warning: " + std::to_string(counts.invalid_samples) +
                 " samples were not finite and were dropped; does a texture hold a NaN?\n";
    }
    if (counts.is_still_noisy)
        lines += scene + ": warning: the samples ran out before every region reached --noise\n";
    return lines;
}

RenderResult render(const Shot& shot, const RenderObserver& observer) {
    FrameRender frame(shot, observer);
    frame.run([] { return false; });
    return std::move(frame).result();
}

}  // namespace scrim
