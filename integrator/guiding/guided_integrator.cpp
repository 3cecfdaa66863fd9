#include "integrator/guiding/guided_integrator.h"

#include "integrator/guiding/guiding_trainer.h"
#include "integrator/guiding/training_observer.h"
#include "integrator/path/path_integrator.h"

namespace scrim {
namespace {

class GuidedWorker final : public PathWorker {
public:
    GuidedWorker(const Shot& shot, GuidingTrainer& trainer, const WorkerContext& context)
        : PathWorker(shot, shot.sensor, context), trainer_(trainer), columns_(context.columns) {
        hooks().sampling = &sampling_.emplace(trainer.field(), shot.sensor.film.crop, columns_);
    }

    uint64_t render(const WorkUnit& unit) override {
        if (!trainer_.field().is_worth_using) {
            sample_bsdf_alone();
            sampling_.reset();
        }
        if (!sampling_) return PathWorker::render(unit);
        sampling_->begin_unit(unit);
        return unit.pass().is_training ? train(unit, *sampling_) : PathWorker::render(unit);
    }

private:
    uint64_t train(const WorkUnit& unit, const GuidedSampling& sampling) {
        TrainingObserver observer(unit, sampling, columns_, log_);
        hooks().observers.push_back(&observer);
        const uint64_t rays = PathWorker::render(unit);
        hooks().observers.pop_back();
        trainer_.take(unit, log_);
        return rays;
    }

    GuidingTrainer& trainer_;
    PathColumns& columns_;
    std::optional<GuidedSampling> sampling_;
    TrainingLog log_;
};

class GuidedIntegrator final : public Integrator {
public:
    explicit GuidedIntegrator(const Shot& shot) : shot_(shot), trainer_(shot) {}

    std::unique_ptr<Worker> make_worker(const WorkerContext& context) override {
        return std::make_unique<GuidedWorker>(shot_, trainer_, context);
    }

    bool trains() const override { return true; }

    /// Every shard, and every resumed render, must learn the same field.
    Needs begin_pass(const Pass& pass, size_t unit_count) override {
        if (!trains_on(pass)) return Needs::missing_units;
        trainer_.start_pass(pass, unit_count);
        return Needs::every_unit;
    }

    void end_pass(const Pass& pass) override {
        if (trains_on(pass)) trainer_.finish_pass(pass.samples.end() == pass.training_samples);
    }

    std::span<const float> sample_allocation() const override {
        return trainer_.sample_allocation();
    }

    std::string obstacle_to_replay() const override { return ""; }

private:
    bool trains_on(const Pass& pass) const {
        return pass.is_training && trainer_.field().is_worth_using;
    }

    const Shot& shot_;
    GuidingTrainer trainer_;
};

}  // namespace

bool is_worth_guiding(const Shot& shot) {
    const int samples = shot.sensor.sampler.expected_samples();
    return shot.settings.learns && samples >= 16 &&
           shot.sensor.film.crop.pixel_count() * samples >= 1 << 19;
}

std::unique_ptr<Integrator> make_guided_integrator(const Shot& shot) {
    return std::make_unique<GuidedIntegrator>(shot);
}

}  // namespace scrim
