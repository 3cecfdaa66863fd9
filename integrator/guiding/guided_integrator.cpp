#include "integrator/guiding/guided_integrator.h"

#include "integrator/guiding/guiding_trainer.h"
#include "integrator/guiding/pilot_render.h"
#include "integrator/guiding/training_observer.h"
#include "integrator/path/path_integrator.h"

namespace scrim {
namespace {

constexpr double fewest_to_guide = 1 << 19;

class GuidedWorker final : public PathWorker {
public:
    GuidedWorker(const Shot& shot, GuidingTrainer& trainer, const WorkerContext& context)
        : PathWorker(shot, shot.sensor, context),
          trainer_(trainer),
          columns_(context.columns),
          sampling_(trainer.field(), shot, columns_) {
        hooks().sampling = &sampling_;
    }

    uint64_t render(const WorkUnit& unit) override {
        sampling_.begin_unit(unit);
        return unit.pass().is_training ? train(unit) : PathWorker::render(unit);
    }

private:
    uint64_t train(const WorkUnit& unit) {
        TrainingObserver observer(unit, sampling_, columns_, log_, trainer_.seeks_portals());
        hooks().observers.push_back(&observer);
        const uint64_t rays = PathWorker::render(unit);
        hooks().observers.pop_back();
        trainer_.take(unit, log_);
        return rays;
    }

    GuidingTrainer& trainer_;
    PathColumns& columns_;
    GuidedSampling sampling_;
    TrainingLog log_;
};

class GuidedIntegrator final : public Integrator {
public:
    explicit GuidedIntegrator(const Shot& shot) : shot_(shot), trainer_(shot) {}

    std::unique_ptr<Worker> make_worker(const WorkerContext& context) override {
        return std::make_unique<GuidedWorker>(shot_, trainer_, context);
    }

    Training training() const override { return Training::done; }

    /// Every shard, and every resumed render, must learn the same field.
    Needs begin_pass(const Pass& pass, size_t unit_count) override {
        if (!pass.is_training) return Needs::missing_units;
        trainer_.start_pass(pass, unit_count);
        return Needs::every_unit;
    }

    void end_pass(const Pass& pass) override {
        if (pass.is_training) trainer_.finish_pass(pass.samples.end() == pass.training_samples);
    }

    std::span<const float> sample_allocation() const override {
        return trainer_.sample_allocation();
    }

    std::string obstacle_to_replay() const override { return ""; }

private:
    const Shot& shot_;
    GuidingTrainer trainer_;
};

/// Training takes time and upsets the strata. Nothing that it learns repays that where paths are
/// short and fairly clean all over the picture, or where they mostly wander in a dense medium. The
/// pilot costs under 1%.
bool will_training_pay(const Shot& shot) {
    const PilotRender pilot =
        render_pilot(shot, int(std::min(expected_samples(shot) / 128, 32768.0)));
    const bool is_easy = pilot.rays < 5 && pilot.error < 0.45F && pilot.unevenness < 1.3F;
    return !is_easy && pilot.deep_share <= 0.5F;
}

}  // namespace

bool is_worth_guiding(const Shot& shot) {
    return shot.settings.learns && shot.sensor.sampler.expected_samples() >= 16 &&
           expected_samples(shot) >= fewest_to_guide;
}

std::unique_ptr<Integrator> make_guided_integrator(const Shot& shot) {
    if (!will_training_pay(shot)) return make_path_integrator(shot, Training::skipped);
    return std::make_unique<GuidedIntegrator>(shot);
}

}  // namespace scrim
