#pragma once

#include "integrator/bidirectional/light_pass.h"

namespace scrim {

/// One thread's link between the path loop and a pass's light paths. It merges camera vertices with
/// photons (Georgiev et al. 2012), connects them to the pool, and weighs the loop's own light.
class SubpathJoiner final : public LightSubpaths {
public:
    SubpathJoiner(const Shot& shot, const LightPass& pass, PathColumns& columns);

    void begin_unit(const WorkUnit& unit) { unit_ = &unit; }

    Rgb splatted(const CameraRayGenerator::Batch& batch) const override;
    Float share_of_hit(const Path& path, const DirectLight& light) override;
    void arrive(const ScatteringVertex& vertex, const MediumStacks& stacks, Mask is_cut_off,
                Mask active) override;
    Float share_of_sample(const ScatteringVertex& vertex, Float bsdf_pdf,
                          const DirectLight& light) override;
    void join(const ScatteringVertex& vertex, const SamplingDecision& decision, PathLoop& loop,
              Mask active) override;
    void follow(const ScatteringVertex& vertex, const BsdfSample& bounce, Float bsdf_pdf,
                Mask active) override;

    /// The paths that were weighed last, as a `PathRecord` needs them.
    struct Weighed {
        Densities densities;
        Float value_per_light, emission, kernel_gain;
        EmittedRay ray;
    };
    const Weighed& last_weighed() const { return last_; }

private:
    CameraSums turned(const ScatteringVertex& vertex, const Vec3& to_light, Float pdf) const;
    Float share_of(const CameraSums& camera, const DirectLight& light, Mask is_indirect);
    void merge(const ScatteringVertex& vertex, Float u, PathLoop& loop, Mask active);
    void connect(const ScatteringVertex& vertex, const Vec2& u, Float rate, int parts,
                 PathLoop& loop, Mask active);

    const Shot& shot_;
    const LightPass& pass_;
    const PathColumns& columns_;
    const WorkUnit* unit_ = nullptr;
    PathColumn<CameraSums> sums_;

    // Of the subpaths that have arrived at a vertex, and are yet to turn.
    CameraSums arrived_;
    Mask is_barrier_ = false;
    Mask is_terminal_ = false;  // A barrier to delta lobes too.
    Rgb scattering_{0};

    LobeStack light_lobes_;
    Weighed last_{};
};

}  // namespace scrim
