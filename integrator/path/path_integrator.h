#pragma once

#include "integrator/integrator.h"
#include "integrator/path/al_overrides.h"
#include "integrator/path/wavefront.h"

namespace scrim {

/// The path loop with the hooks that the scene needs. Other integrators add theirs.
class PathWorker : public Worker {
public:
    PathWorker(const Shot& shot, const Sensor& sensor, const WorkerContext& context);

    uint64_t render(const WorkUnit& unit) override { return wavefront_.render(unit); }

protected:
    PathHooks& hooks() { return hooks_; }
    PathLoop& loop() { return wavefront_; }

private:
    SamplingPolicy bsdf_sampling_;
    std::optional<AlOverrides> overrides_;
    PathHooks hooks_{&bsdf_sampling_};
    Wavefront wavefront_;
    std::unique_ptr<HitHandler> catchers_;
};

/// Path tracing with next-event estimation and MIS, and no guiding.
std::unique_ptr<Integrator> make_path_integrator(const Shot& shot,
                                                 Training training = Training::none);

}  // namespace scrim
