#include "integrator/path/path_integrator.h"

#include "integrator/prelit/catcher_hit_handler.h"

namespace scrim {
namespace {

class PathIntegrator final : public Integrator {
public:
    PathIntegrator(const Shot& shot, Training training) : shot_(shot), training_(training) {}

    std::unique_ptr<Worker> make_worker(const WorkerContext& context) override {
        return std::make_unique<PathWorker>(shot_, shot_.sensor, context);
    }

    Training training() const override { return training_; }
    std::string obstacle_to_replay() const override { return ""; }

private:
    const Shot& shot_;
    Training training_;
};

}  // namespace

PathWorker::PathWorker(const Shot& shot, const Sensor& sensor, const WorkerContext& context)
    : wavefront_(shot, sensor, context.columns, context.film, hooks_) {
    if (shot.scene.traits().overrides_paths)
        hooks_.overrides = &overrides_.emplace(context.columns);
    if (shot.scene.visibility().has_catchers()) {
        catchers_ = std::make_unique<CatcherHitHandler>(shot.scene, wavefront_, context.columns,
                                                        context.film);
        hooks_.hits = catchers_.get();
    }
    hooks_.light_subpaths = context.light_subpaths;
    if (context.observer != nullptr) hooks_.observers.push_back(context.observer);
}

std::unique_ptr<Integrator> make_path_integrator(const Shot& shot, Training training) {
    return std::make_unique<PathIntegrator>(shot, training);
}

}  // namespace scrim
