#include "integrator/prelit/prelit_integrator.h"

#include "integrator/prelit/irradiance_pass.h"
#include "integrator/prelit/prelit_worker.h"

namespace scrim {
namespace {

class PrelitIntegrator final : public Integrator {
public:
    explicit PrelitIntegrator(const Shot& shot)
        : shot_(shot), shared_{PlateLookup(shot)}, rays_(fill_irradiance_cache(shot, shared_)) {}

    std::unique_ptr<Worker> make_worker(const WorkerContext& context) override {
        return std::make_unique<PrelitWorker>(shot_, shot_.sensor, shared_, context);
    }

    uint64_t rays_traced() const override { return rays_; }

    std::string obstacle_to_replay() const override {
        return "a prelit pixel is the plate times a ratio of sums, and not a mean of paths";
    }

private:
    const Shot& shot_;
    PrelitData shared_;
    uint64_t rays_;
};

}  // namespace

std::unique_ptr<Integrator> make_prelit_integrator(const Shot& shot) {
    return std::make_unique<PrelitIntegrator>(shot);
}

}  // namespace scrim
