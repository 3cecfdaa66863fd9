#include "integrator/bidirectional/bidirectional_integrator.h"

#include "integrator/bidirectional/subpath_joiner.h"
#include "integrator/bidirectional/technique_choice.h"

namespace scrim {
namespace {

class BidirectionalWorker final : public Worker {
public:
    BidirectionalWorker(const Shot& shot, const LightPass& pass, Integrator& path_tracer,
                        const WorkerContext& context)
        : pass_(pass),
          film_(context.film),
          joiner_(shot, pass, context.columns),
          worker_(path_tracer.make_worker(
              {context.columns, context.film, context.observer, &joiner_})) {}

    uint64_t render(const WorkUnit& unit) override {
        joiner_.begin_unit(unit);
        const uint64_t rays = worker_->render(unit);
        film_.add_splats(pass_.splats());
        return rays;
    }

private:
    const LightPass& pass_;
    FilmWriter& film_;
    SubpathJoiner joiner_;
    std::unique_ptr<Worker> worker_;
};

/// Every shard traces all of a pass's light paths, since any may reach its pixels.
class BidirectionalIntegrator final : public IntegratorWrapper {
public:
    BidirectionalIntegrator(const Shot& shot, std::unique_ptr<Integrator> path_tracer,
                            LightPathPlan plan)
        : IntegratorWrapper(std::move(path_tracer)),
          shot_(shot),
          layout_(AovLayout::as_requested(shot)),
          plan_(std::move(plan)),
          pass_(shot, shot.sensor, layout_, plan_) {}

    std::unique_ptr<Worker> make_worker(const WorkerContext& context) override {
        return std::make_unique<BidirectionalWorker>(shot_, pass_, inner(), context);
    }

    int longest_pass() const override {
        if (!plan_.choice.merges) return Pass::longest;
        const float room =
            PhotonMap::room_for(double(plan_.photons_per_path) * pass_.setup().paths_per_sample);
        return int(std::bit_floor(
            unsigned(std::clamp<float>(room, PhotonMap::shortest_pass, Pass::longest))));
    }

    Needs begin_pass(const Pass& pass, size_t unit_count) override {
        pass_.begin(pass.samples);
        return inner().begin_pass(pass, unit_count);
    }

    bool prepare_units(const std::function<bool()>& should_pause) override {
        return pass_.trace(should_pause);
    }

    uint64_t rays_traced() const override { return pass_.counts().rays; }

private:
    const Shot& shot_;
    AovLayout layout_;
    LightPathPlan plan_;
    LightPass pass_;
};

}  // namespace

std::unique_ptr<Integrator> with_light_paths(const Shot& shot,
                                             std::unique_ptr<Integrator> path_tracer) {
    std::optional<LightPathPlan> plan = plan_light_paths(shot);
    if (!plan) return path_tracer;
    return with_light_paths(shot, std::move(path_tracer), std::move(*plan));
}

std::unique_ptr<Integrator> with_light_paths(const Shot& shot,
                                             std::unique_ptr<Integrator> path_tracer,
                                             LightPathPlan plan) {
    return std::make_unique<BidirectionalIntegrator>(shot, std::move(path_tracer), std::move(plan));
}

}  // namespace scrim
