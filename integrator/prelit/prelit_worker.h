#pragma once

#include "integrator/path/path_integrator.h"
#include "integrator/prelit/prelit_hit_handler.h"

namespace scrim {

/// The path loop with a `PrelitHitHandler`.
class PrelitWorker final : public PathWorker {
public:
    PrelitWorker(const Shot& shot, const Sensor& sensor, const PrelitData& shared,
                 const WorkerContext& context)
        : PathWorker(shot, sensor, context),
          handler_(shot.scene, shared, loop(), context.columns, context.film) {
        hooks().hits = &handler_;
    }

    uint64_t render(const WorkUnit& unit) override {
        handler_.begin_unit(unit);
        const uint64_t rays = PathWorker::render(unit);
        return rays + handler_.take_ray_count();
    }

    const PrelitHitHandler& handler() const { return handler_; }

private:
    PrelitHitHandler handler_;
};

}  // namespace scrim
