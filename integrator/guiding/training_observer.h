#pragma once

#include "integrator/guiding/guided_sampling.h"
#include "integrator/guiding/training_log.h"

namespace scrim {

/// Writes the paths of one work unit into a `TrainingLog`.
class TrainingObserver final : public PathObserver {
public:
    TrainingObserver(const WorkUnit& unit, const GuidedSampling& sampling, PathColumns& columns,
                     TrainingLog& log, bool seeks_portals);

    void on_vertex(const Path& path, VertexKind kind, const Vec3& position, const Int& shape,
                   Mask active) override;
    void on_emission(const Contribution& contribution, Mask active) override;
    void on_shadow_ray(const ShadowRay& shadow, const LightSet::Pick& light, Float probability,
                       Mask active) override;
    void on_shadow_arrival(const ShadowRay& shadow, Mask active) override;
    void on_bounce(const Path& path, Float rate, Mask active) override;

private:
    const GuidedSampling& sampling_;
    TrainingLog& log_;
    bool seeks_portals_;
    PathColumn<Int> parent_;  // The entry of each path's last bounce.
    int first_pending_ = 0;   // The entry of the shadow ray whose `pending` is 0.
};

}  // namespace scrim
